add_library(runtime_report OBJECT arena.c decode.c delivery.c ending.c environment.c gather.c isolate.c json_log.c
            kind.c memo.c module.c options.c output.c proc_files.c record.c render.c report.c rules.c signals.c
            source.c stack_switch.S suppress.c symbolize.c text.c trace.c unwind.c wording.c)
target_compile_definitions(runtime_report PRIVATE MSAFE_LLVM_BINDIR="${MSAFE_LLVM_BINDIR}"
                           MSAFE_RUNTIME_SOURCES="${PROJECT_SOURCE_DIR}/runtime/")

# What the commands word and lay out as reports do.
add_library(report_text STATIC decode.c kind.c source.c text.c)
