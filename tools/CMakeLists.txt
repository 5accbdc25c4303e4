set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${MSAFE_BIN_DIR})

add_library(tools_common STATIC common/fail.c common/words.c)

add_library(driver STATIC driver/clang_flags.c driver/command.c driver/installation.c driver/msafe_flags.c
            driver/request.c driver/response_file.c driver/supported.c driver/text_file.c driver/version_script.c)
target_link_libraries(driver PUBLIC tools_common)
target_compile_definitions(driver PRIVATE MSAFE_DEFAULT_CLANG="clang-${MSAFE_LLVM_VERSION}"
                           MSAFE_LLD="${MSAFE_LLVM_BINDIR}/ld.lld")

add_executable(msafe-cc driver/main.c)
target_link_libraries(msafe-cc PRIVATE driver)

set(runtime_object ${MSAFE_LIB_DIR}/msafe-runtime.o)
add_custom_command(
  OUTPUT ${MSAFE_LIB_DIR}/exports.list
  COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DRUNTIME=${runtime_object} -DLIST=${MSAFE_LIB_DIR}/exports.list
          -P ${CMAKE_CURRENT_SOURCE_DIR}/driver/exports.cmake
  DEPENDS runtime ${runtime_object} driver/exports.cmake
  VERBATIM)
add_custom_target(exports DEPENDS ${MSAFE_LIB_DIR}/exports.list)
add_dependencies(msafe-cc exports)

execute_process(COMMAND ${MSAFE_LLVM_CONFIG} --version OUTPUT_VARIABLE llvm_release
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
add_executable(msafe msafe/main.c)
target_link_libraries(msafe PRIVATE tools_common)
target_compile_definitions(msafe PRIVATE MSAFE_VERSION="${PROJECT_VERSION}" MSAFE_LLVM_RELEASE="${llvm_release}")
