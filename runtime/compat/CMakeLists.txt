add_library(runtime_compat OBJECT allocator.c hooks.c memory.c)
