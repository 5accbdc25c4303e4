# What `cmake --install` and `cpack -G DEB` ship. The commands find lib/msafe from their own place, so those two
# folders have fixed names and the tree can be moved.
set(share ${PROJECT_BINARY_DIR}/share)
set(generated man/man1/msafe.1 man/man1/msafe-cc.1 bash-completion/completions/msafe
    bash-completion/completions/msafe-cc zsh/vendor-completions/_msafe zsh/vendor-completions/_msafe-cc
    fish/vendor_completions.d/msafe.fish fish/vendor_completions.d/msafe-cc.fish)
list(TRANSFORM generated PREPEND ${share}/)
file(GLOB writers CONFIGURE_DEPENDS manual/*.py)
add_custom_command(
  OUTPUT ${generated}
  COMMAND Python3::Interpreter -B -m manual ${MSAFE_BIN_DIR} ${share}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS msafe msafe-cc ${writers}
  VERBATIM)
add_custom_target(manual ALL DEPENDS ${generated})

install(TARGETS msafe msafe-cc RUNTIME DESTINATION bin)
install(TARGETS plugin runtime_shared LIBRARY DESTINATION lib/msafe)
install(FILES ${MSAFE_LIB_DIR}/msafe-runtime.o ${MSAFE_LIB_DIR}/exports.list ${MSAFE_LIB_DIR}/explain.css
        DESTINATION lib/msafe)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include DESTINATION lib/msafe)
install(DIRECTORY ${share}/ DESTINATION share)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION share/doc/msafe)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples DESTINATION share/doc/msafe)

# The runtime holds a copy of jemalloc, whose licence asks that its notice go along.
find_file(MSAFE_JEMALLOC_NOTICE NAMES libjemalloc-dev/copyright libjemalloc2/copyright jemalloc/COPYING
          PATHS /usr/share/doc /usr/share/licenses)
if(MSAFE_JEMALLOC_NOTICE)
  file(REAL_PATH ${MSAFE_JEMALLOC_NOTICE} notice)
  install(FILES ${notice} DESTINATION share/doc/msafe RENAME copyright.jemalloc)
endif()

set(llvm ${MSAFE_LLVM_VERSION})
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "msafe maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION "msafe-cc is a drop-in C compiler that checks each load and store against the
bounds and lifetime of the pointer's own object, and removes the checks that it
can prove safe. msafe verifies programs without running them, explains the
proofs, and merges the reports of test runs.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The compiler, the symbolizer, the linker with its LTO plugin, the sanitizers' headers and libFuzzer; and libLLVM,
# which dpkg-shlibdeps may take for a part of the -dev package that links to it.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS clang-${llvm} llvm-${llvm} binutils llvm-${llvm}-linker-tools libc6-dev
       libclang-rt-${llvm}-dev libllvm${llvm})
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "lld-${llvm}, bash-completion")
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
set(CPACK_SOURCE_OUTPUT_CONFIG_FILE ${CMAKE_CURRENT_BINARY_DIR}/CPackSourceConfig.cmake)
include(CPack)
