find_library(MSAFE_LLVM_LIBRARY NAMES LLVM-${MSAFE_LLVM_VERSION} LLVM PATHS ${MSAFE_LLVM_LIBDIR} NO_DEFAULT_PATH
             REQUIRED)
find_library(MSAFE_Z3_LIBRARY z3 REQUIRED)
find_path(MSAFE_Z3_INCLUDEDIR z3.h REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cpp)
add_library(analyses STATIC ${sources})
target_include_directories(analyses SYSTEM PUBLIC ${MSAFE_LLVM_INCLUDEDIR} ${MSAFE_Z3_INCLUDEDIR})
target_link_libraries(analyses PUBLIC contracts ${MSAFE_LLVM_LIBRARY} ${MSAFE_Z3_LIBRARY})
