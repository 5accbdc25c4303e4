/* msafe_line_markers.h: puts up to eight line markers into preprocessed text, for ccache and distcc to find.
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
#ifdef __MSAFE_MARKER_5__
#line 1 __MSAFE_MARKER_5__
#endif
#ifdef __MSAFE_MARKER_6__
#line 1 __MSAFE_MARKER_6__
#endif
#ifdef __MSAFE_MARKER_7__
#line 1 __MSAFE_MARKER_7__
#endif
