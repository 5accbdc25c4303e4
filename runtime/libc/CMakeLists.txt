add_library(runtime_libc OBJECT call.c input.c internet.c multibyte.c number.c print.c print_format.c scan.c
            scan_format.c scratch.c search.c vectors.c wrappers.c)
# A wrapper ends in a jump to libc, which should not take a second one through the PLT.
target_compile_options(runtime_libc PRIVATE -fno-plt)

add_library(contracts STATIC contract.c print_format.c scan_format.c)
