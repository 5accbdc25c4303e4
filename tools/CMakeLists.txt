set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${MSAFE_BIN_DIR})

file(GLOB sources CONFIGURE_DEPENDS common/*.c)
add_library(tools_common STATIC ${sources})
target_link_libraries(tools_common PUBLIC report_text)
target_compile_definitions(tools_common PUBLIC MSAFE_DEFAULT_CLANG="clang-${MSAFE_LLVM_VERSION}")

file(GLOB sources CONFIGURE_DEPENDS driver/*.c)
add_executable(msafe-cc ${sources})
target_link_libraries(msafe-cc PRIVATE tools_common)
target_compile_definitions(msafe-cc PRIVATE MSAFE_LLD="${MSAFE_LLVM_BINDIR}/ld.lld")

set(runtime_object ${MSAFE_LIB_DIR}/msafe-runtime.o)
add_custom_command(
  OUTPUT ${MSAFE_LIB_DIR}/exports.list
  COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DRUNTIME=${runtime_object} -DLIST=${MSAFE_LIB_DIR}/exports.list
          -P ${CMAKE_CURRENT_SOURCE_DIR}/driver/exports.cmake
  DEPENDS runtime ${runtime_object} driver/exports.cmake
  VERBATIM)
add_custom_target(exports DEPENDS ${MSAFE_LIB_DIR}/exports.list)
add_dependencies(msafe-cc exports)

find_library(MSAFE_JANSSON_LIBRARY jansson REQUIRED)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS msafe/*.c)
add_executable(msafe ${sources})
# LLVM exports an isl of its own, with far slower big numbers, so the real one must come first.
target_link_libraries(msafe PRIVATE ${MSAFE_ISL_LIBRARY} tools_common passes verifier ${MSAFE_JANSSON_LIBRARY})
add_dependencies(msafe plugin)
target_compile_definitions(msafe PRIVATE MSAFE_VERSION="${PROJECT_VERSION}")
configure_file(msafe/explain/page.css ${MSAFE_LIB_DIR}/explain.css COPYONLY)
