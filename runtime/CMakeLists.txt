# Reports and allocation stacks walk through these frames.
add_compile_options(-fno-omit-frame-pointer -fno-stack-protector -U_FORTIFY_SOURCE)

# check/entry.S saves only the general registers before it calls into the files that have these.
set(MSAFE_SLOW_PATH_OPTIONS -mgeneral-regs-only -fno-builtin)

add_subdirectory(carve)
add_subdirectory(compat)
add_subdirectory(heap)
add_subdirectory(libc)
add_subdirectory(report)

set(slow_path_sources check/question.c frames/locate.c shadow/overlay.c shadow/spare.c stray/follow.c stray/notes.c
    stray/stray.c)
set_source_files_properties(${slow_path_sources} PROPERTIES COMPILE_OPTIONS "${MSAFE_SLOW_PATH_OPTIONS}")

add_library(runtime_core OBJECT ${slow_path_sources} object.c start.c thread.c verdict.c
            base/lock.c base/own_stack.c base/processor.c base/system.c
            check/entry.S check/fault.c
            frames/alloca.c frames/entry.S frames/frame.c frames/pool.c
            globals/copies.c globals/unit.c
            shadow/mlockall.c shadow/shadow.c)

# A private copy, whose symbols are all hidden. It only walks stacks, so exceptions keep their one unwinder.
execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=libgcc_eh.a OUTPUT_VARIABLE unwinder
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

add_library(runtime_preinit OBJECT preinit.c)

# Executables get one object, not an archive, so that no linker option drops or hides a part of it.
set(parts runtime_preinit runtime_core runtime_carve runtime_compat runtime_libc runtime_report runtime_heap)
list(TRANSFORM parts REPLACE "(.+)" "$<TARGET_OBJECTS:\\1>" OUTPUT_VARIABLE objects)
set(runtime_object ${MSAFE_LIB_DIR}/msafe-runtime.o)
add_custom_command(
  OUTPUT ${runtime_object}
  COMMAND ${CMAKE_LINKER} -r -o ${runtime_object} ${objects} ${MSAFE_PRIVATE_JEMALLOC} ${unwinder}
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden --wildcard --localize-symbol=msafe_je_* ${runtime_object}
  DEPENDS ${parts} ${objects} private_jemalloc ${MSAFE_PRIVATE_JEMALLOC}
  COMMAND_EXPAND_LISTS VERBATIM)

add_library(runtime_shared SHARED heap/absent.c)
set_source_files_properties(heap/absent.c PROPERTIES COMPILE_OPTIONS "${MSAFE_SLOW_PATH_OPTIONS}")
target_link_libraries(runtime_shared PRIVATE runtime_core runtime_carve runtime_compat runtime_libc runtime_report ${unwinder})
# It owns the shadow and has handlers installed, so it must outlive the libraries that brought it in.
target_link_options(runtime_shared PRIVATE LINKER:-z,nodelete LINKER:-z,now LINKER:--no-undefined)
set_target_properties(runtime_shared PROPERTIES OUTPUT_NAME msafe LIBRARY_OUTPUT_DIRECTORY ${MSAFE_LIB_DIR})

add_custom_target(runtime ALL DEPENDS ${runtime_object} runtime_shared)
