# Writes LIST, the linker's dynamic list of what an executable offers to the libraries that it loads, so that
# all share its runtime: the entry points, and the functions that the object RUNTIME replaces in libc.
execute_process(COMMAND ${NM} --extern-only --defined-only --format=just-symbols ${RUNTIME}
                OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE "__msafe_[^\n]*\n" "" replacements "${symbols}")
string(REPLACE "\n" ";\n" replacements "${replacements}")
file(WRITE ${LIST} "{\n__msafe_*;\n${replacements}};\n")
