add_library(runtime_heap OBJECT area.c backing.c block.c extent.c heap.c hooks.c jemalloc_imports.c large.c malloc.c marks.c peek.c
            quarantine.c roots.c run.c scan.c slab.c tuning.c leak/check.c leak/graph.c leak/interface.c leak/memory.c
            leak/origin.c leak/sort.c leak/world.c)
set_source_files_properties(extent.c PROPERTIES COMPILE_OPTIONS "${MSAFE_SLOW_PATH_OPTIONS}")
# The compiler must not turn the body of one allocation function into a call of another.
set_source_files_properties(malloc.c PROPERTIES COMPILE_OPTIONS -fno-builtin-malloc)

find_library(MSAFE_JEMALLOC_ARCHIVE libjemalloc_pic.a)
if(NOT MSAFE_JEMALLOC_ARCHIVE)
  message(FATAL_ERROR "libjemalloc_pic.a is missing; tools/setup installs what the build needs")
endif()

# Every symbol of jemalloc, defined or not, gets the prefix msafe_je_. These few lose it again, and
# jemalloc_imports.c defines the other undefined ones.
set(system_symbols
    _GLOBAL_OFFSET_TABLE_ __ctype_b_loc __errno_location __popcountdi2 __sched_cpucount __stack_chk_fail
    abort memchr memcmp memcpy memmove memset pthread_cond_init pthread_key_create pthread_mutex_init
    pthread_mutex_lock pthread_mutex_trylock pthread_mutex_unlock pthread_mutexattr_destroy
    pthread_mutexattr_init pthread_mutexattr_settype pthread_self pthread_setspecific sched_getaffinity
    sched_getcpu sched_yield strchr strcmp strcpy strerror_r strlen strncmp strncpy syscall)
list(TRANSFORM system_symbols REPLACE "(.+)" "--redefine-sym=msafe_je_\\1=\\1" OUTPUT_VARIABLE restore_names)

# Asking for mallocx alone leaves the C++ operators in the archive. Without its constructor, jemalloc costs
# nothing until the first allocation.
set(jemalloc_object ${CMAKE_CURRENT_BINARY_DIR}/private-jemalloc.o)
add_custom_command(
  OUTPUT ${jemalloc_object}
  COMMAND ${CMAKE_LINKER} -r --strip-debug --undefined=mallocx -o ${jemalloc_object} ${MSAFE_JEMALLOC_ARCHIVE}
  COMMAND ${CMAKE_OBJCOPY} --discard-all --remove-section=.init_array --prefix-symbols=msafe_je_
          ${jemalloc_object}
  COMMAND ${CMAKE_OBJCOPY} ${restore_names} ${jemalloc_object}
  DEPENDS ${MSAFE_JEMALLOC_ARCHIVE}
  VERBATIM)
add_custom_target(private_jemalloc DEPENDS ${jemalloc_object})
set(MSAFE_PRIVATE_JEMALLOC ${jemalloc_object} PARENT_SCOPE)
