set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${MSAFE_BIN_DIR})

add_library(tools_common STATIC common/fail.c common/words.c)

add_library(driver STATIC driver/clang_flags.c driver/command.c driver/installation.c driver/msafe_flags.c
            driver/request.c driver/response_file.c driver/supported.c)
target_link_libraries(driver PUBLIC tools_common)
target_compile_definitions(driver PRIVATE MSAFE_DEFAULT_CLANG="clang-${MSAFE_LLVM_VERSION}")

add_executable(msafe-cc driver/main.c)
target_link_libraries(msafe-cc PRIVATE driver)
configure_file(driver/exports.list ${MSAFE_LIB_DIR}/exports.list COPYONLY)

execute_process(COMMAND ${MSAFE_LLVM_CONFIG} --version OUTPUT_VARIABLE llvm_release
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
add_executable(msafe msafe/main.c)
target_link_libraries(msafe PRIVATE tools_common)
target_compile_definitions(msafe PRIVATE MSAFE_VERSION="${PROJECT_VERSION}" MSAFE_LLVM_RELEASE="${llvm_release}")
