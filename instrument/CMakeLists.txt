find_library(MSAFE_CLANG_LIBRARY NAMES clang-cpp PATHS ${MSAFE_LLVM_LIBDIR} NO_DEFAULT_PATH REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c *.cpp)
add_library(plugin MODULE ${sources})
target_link_libraries(plugin PRIVATE analyses ${MSAFE_CLANG_LIBRARY})
target_link_options(plugin PRIVATE LINKER:--no-undefined)
set_target_properties(plugin PROPERTIES PREFIX "" OUTPUT_NAME msafe-plugin LIBRARY_OUTPUT_DIRECTORY ${MSAFE_LIB_DIR})
