add_library(runtime_compat OBJECT allocator.c fibers.c hooks.c memory.c reports.c)
