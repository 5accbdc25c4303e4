find_library(MSAFE_LLVM_LIBRARY NAMES LLVM-${MSAFE_LLVM_VERSION} LLVM PATHS ${MSAFE_LLVM_LIBDIR} NO_DEFAULT_PATH
             REQUIRED)
find_library(MSAFE_Z3_LIBRARY z3 REQUIRED)
find_library(MSAFE_ISL_LIBRARY isl REQUIRED)
find_path(MSAFE_Z3_INCLUDEDIR z3.h REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cpp)
set(verifier_sources ${sources})
set(verifier_pattern "/static/(verify|paths|relations)/")
list(FILTER sources EXCLUDE REGEX ${verifier_pattern})
list(FILTER verifier_sources INCLUDE REGEX ${verifier_pattern})

add_library(analyses STATIC ${sources})
target_include_directories(analyses SYSTEM PUBLIC ${MSAFE_LLVM_INCLUDEDIR} ${MSAFE_Z3_INCLUDEDIR})
target_link_libraries(analyses PUBLIC contracts ${MSAFE_LLVM_LIBRARY} ${MSAFE_Z3_LIBRARY})

# Apart, so that the compiler does not have to load what only `msafe check` needs.
add_library(verifier STATIC ${verifier_sources})
target_link_libraries(verifier PUBLIC analyses report_text ${MSAFE_ISL_LIBRARY} m)
