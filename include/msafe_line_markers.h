/* msafe_line_markers.h: puts up to five line markers into preprocessed text, for ccache and distcc to find.
 * Only msafe-cc includes it. */
#ifdef __MSAFE_MARKER_0__
#line 1 __MSAFE_MARKER_0__
#endif
#ifdef __MSAFE_MARKER_1__
#line 1 __MSAFE_MARKER_1__
#endif
#ifdef __MSAFE_MARKER_2__
#line 1 __MSAFE_MARKER_2__
#endif
#ifdef __MSAFE_MARKER_3__
#line 1 __MSAFE_MARKER_3__
#endif
#ifdef __MSAFE_MARKER_4__
#line 1 __MSAFE_MARKER_4__
#endif
