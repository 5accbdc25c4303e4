cmake_minimum_required(VERSION 3.25)
project(msafe VERSION 0.1.0 DESCRIPTION "memory-safety toolchain for C" LANGUAGES C CXX ASM)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(MSAFE_WERROR "Treat warnings as errors" OFF)
option(BUILD_TESTING "Build the tests" ON)
set(MSAFE_LLVM_VERSION 19 CACHE STRING "Major version of the LLVM to build on: 19 or 22")

# The cache keeps what was found of one LLVM, which must not be mixed with another's.
if(DEFINED MSAFE_CONFIGURED_LLVM AND NOT MSAFE_CONFIGURED_LLVM STREQUAL MSAFE_LLVM_VERSION)
  foreach(found MSAFE_LLVM_CONFIG MSAFE_LLVM_LIBRARY MSAFE_CLANG_LIBRARY)
    unset(${found} CACHE)
  endforeach()
endif()
set(MSAFE_CONFIGURED_LLVM ${MSAFE_LLVM_VERSION} CACHE INTERNAL "")

find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
find_program(MSAFE_LLVM_CONFIG llvm-config-${MSAFE_LLVM_VERSION})
if(NOT MSAFE_LLVM_CONFIG)
  message(FATAL_ERROR "llvm-config-${MSAFE_LLVM_VERSION} is missing; tools/setup installs what the build needs")
endif()
foreach(place includedir libdir bindir)
  string(TOUPPER ${place} name)
  execute_process(COMMAND ${MSAFE_LLVM_CONFIG} --${place} OUTPUT_VARIABLE MSAFE_LLVM_${name}
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
endforeach()

set(CMAKE_C_STANDARD 17)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE MSAFE_LLVM_VERSION=${MSAFE_LLVM_VERSION})
add_compile_options(-Wall -Wextra $<$<BOOL:${MSAFE_WERROR}>:-Werror>)
include_directories(${PROJECT_SOURCE_DIR})

# The commands find the plugin and the runtime at ../lib/msafe, relative to themselves.
set(MSAFE_BIN_DIR ${PROJECT_BINARY_DIR}/bin)
set(MSAFE_LIB_DIR ${PROJECT_BINARY_DIR}/lib/msafe)
file(MAKE_DIRECTORY ${MSAFE_LIB_DIR})

# For an LLVM that the loader would not find. A run path that is to be rewritten would be padded with an empty
# entry, which means the working folder.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)

add_subdirectory(runtime)
add_subdirectory(static)
add_subdirectory(instrument)
add_subdirectory(tools)
add_subdirectory(packaging)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
