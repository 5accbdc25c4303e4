set_source_files_properties(judge.c owners.c poison_bounds.c ranges.c PROPERTIES COMPILE_OPTIONS "${MSAFE_SLOW_PATH_OPTIONS}")
add_library(runtime_carve OBJECT asan_interface.c declare.c judge.c owners.c piece.c poison.c poison_bounds.c ranges.c)
# The public header then declares the functions that are defined here.
target_compile_definitions(runtime_carve PRIVATE __MSAFE__)

foreach(header msafe.h msafe_contract.h msafe_line_markers.h sanitizer/asan_interface.h)
  configure_file(${PROJECT_SOURCE_DIR}/include/${header} ${MSAFE_LIB_DIR}/include/${header} COPYONLY)
endforeach()
