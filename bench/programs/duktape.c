/* bench/programs/duktape.c: the Duktape interpreter runs a script and prints its value. */
#include "bench/programs/support.h"

#include <duktape.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    require(argc == 2, "the argument is a JavaScript file");
    char *script = read_file(argv[1]);
    duk_context *context = allocated(duk_create_heap_default());
    bool threw = duk_peval_string(context, script) != 0;
    fprintf(threw ? stderr : stdout, "%s\n", duk_safe_to_string(context, -1));
    duk_destroy_heap(context);
    free(script);
    return threw ? EXIT_FAILURE : EXIT_SUCCESS;
}
