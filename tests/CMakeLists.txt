# Tests are found by their place and name, so adding one needs no change here:
#   programs/GROUP/    programs with a known verdict; see run_programs.py
#   test_TOPIC.py      tests that drive the commands; see support.py
#   inputs/TOPIC/      the files that those read
#   unit/NAME_test.c   C programs that exit 0. Comment lines name what they need:
#                      `// link: TARGET...` and `// sources: PATH...`, with paths from the root.

function(add_python_test name)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
                       "MSAFE_BUILD=${PROJECT_BINARY_DIR};MSAFE_CLANG=clang-${MSAFE_LLVM_VERSION}")
endfunction()

# Sets `result` to the words of the `// KEY:` lines in a source file.
function(read_directive result source key)
  file(STRINGS ${source} lines REGEX "^// ${key}: ")
  string(REPLACE "// ${key}: " "" lines "${lines}")
  string(REGEX MATCHALL "[^ ;]+" words "${lines}")
  set(${result} ${words} PARENT_SCOPE)
endfunction()

file(GLOB groups CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/programs programs/*)
foreach(group IN LISTS groups)
  add_python_test(programs/${group} run_programs.py --jobs 1 --verbose ${group})
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM module)
  add_python_test(${module} -m unittest ${module})
endforeach()

file(GLOB units CONFIGURE_DEPENDS unit/*_test.c)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${units})
foreach(unit IN LISTS units)
  cmake_path(GET unit STEM name)
  read_directive(libraries ${unit} link)
  read_directive(sources ${unit} sources)
  list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/)
  add_executable(${name} ${unit} ${sources})
  target_link_libraries(${name} PRIVATE ${libraries})
  target_compile_options(${name} PRIVATE -UNDEBUG)
  add_test(NAME unit/${name} COMMAND ${name})
endforeach()

# `tools/test --quick` leaves these out, to take about two minutes on two cores. They are long, or are about
# something other than the runtime and the checks.
set(thorough_topics bench check check_paths check_relations driver explain files fuzzing harness install linking
                    lto markers parsers peano smt symbolic)
list(TRANSFORM thorough_topics PREPEND test_)
set_tests_properties(${thorough_topics} unit/range_test PROPERTIES LABELS thorough)
