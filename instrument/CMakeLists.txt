find_library(MSAFE_CLANG_LIBRARY NAMES clang-cpp PATHS ${MSAFE_LLVM_LIBDIR} NO_DEFAULT_PATH REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cpp)
list(FILTER sources EXCLUDE REGEX "/(front_end|linker_plugin)\\.cpp$")
add_library(passes OBJECT ${sources})
target_link_libraries(passes PUBLIC analyses report_text)

add_library(plugin MODULE bridge/front_end.cpp bridge/linker_plugin.cpp)
target_link_libraries(plugin PRIVATE passes ${MSAFE_CLANG_LIBRARY})
target_link_options(plugin PRIVATE LINKER:--no-undefined)
set_target_properties(plugin PROPERTIES PREFIX "" OUTPUT_NAME msafe-plugin LIBRARY_OUTPUT_DIRECTORY ${MSAFE_LIB_DIR})
