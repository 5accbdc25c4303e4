/* tools/msafe/check/text_output.c: diagnostics as a compiler prints them. */
#include "instrument/shared/excerpt.h"
#include "runtime/report/style.h"
#include "tools/common/shell.h"
#include "tools/msafe/check/output.h"
#include "tools/msafe/shared/terminal.h"

#include <stdio.h>

enum { FIRST_STEPS = 8, LAST_STEPS = 16 };

static void print_heading(Location location, const char *color, const char *severity) {
    set_color(BOLD);
    print("%s:%u:%u: ", location.file, location.line, location.column);
    set_color(color);
    print("%s: ", severity);
    set_color(PLAIN);
}

static void print_note(Location location, const char *text) {
    print_heading(location, CYAN, "note");
    print("%s", text);
    putchar('\n');
}

static void print_source(Location location) {
    excerpt_print(stdout, location.file, location.line, location.column, has_color() ? GREEN "^" PLAIN : "^");
}

static void print_steps(const Counterexample *example) {
    size_t count = example->step_count;
    for (size_t i = 0; i < count; i++) {
        Location location = location_of(example->steps[i].at);
        if (i == FIRST_STEPS && count > FIRST_STEPS + LAST_STEPS + 1) {
            print_note(location, formatted("%zu steps are left out; --format=json has them",
                                           count - FIRST_STEPS - LAST_STEPS));
            i = count - LAST_STEPS - 1;
        } else {
            print_note(location, example->steps[i].text);
        }
    }
}

static void print_example(const Diagnostic *diagnostic) {
    const Counterexample *example = diagnostic->example;
    if (diagnostic->claim->refuted) {
        print_heading(diagnostic->location, RED, "error");
        print("%s\n", refutation_of(diagnostic));
    }
    for (const Input *input = example->inputs; input < example->inputs + example->input_count; input++)
        print_note(diagnostic->location, formatted("with %s = %s", input->name, input->value));
    print_steps(example);
    if (diagnostic->witness)
        print_note(diagnostic->location,
                   formatted("to see it fail, run: %s PROGRAM", shell_word(diagnostic->witness)));
}

static void print_diagnostic(const Diagnostic *diagnostic) {
    print_heading(diagnostic->location, diagnostic->example ? RED : MAGENTA, severity_of(diagnostic));
    set_color(BOLD);
    if (diagnostic->example) print("%s: ", diagnostic->kind);
    print("%s", diagnostic->message);
    set_color(PLAIN);
    putchar('\n');
    print_source(diagnostic->location);
    if (diagnostic->example) print_example(diagnostic);
}

void print_text(const Outcome *outcome) {
    FOR_EACH (diagnostic, outcome->diagnostics) print_diagnostic(diagnostic);
    FOR_EACH (shortfall, outcome->shortfalls) print("msafe: note: %s\n", *shortfall);
    size_t total = 0;
    for (Standing standing = 0; standing <= STANDING_FAILING; standing++) total += outcome->counts[standing];
    print("msafe: %zu %s", total, total == 1 ? "access" : "accesses");
    for (size_t i = 0; i <= STANDING_FAILING; i++)
        print("%s %zu %s", i ? "," : ":", outcome->counts[standing_names[i].standing],
              standing_names[i].name);
    putchar('\n');
}
