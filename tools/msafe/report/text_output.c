/* tools/msafe/report/text_output.c: each group with its first report in full, then a list of them all. */
#include "runtime/report/style.h"
#include "tools/common/shell.h"
#include "tools/msafe/report/output.h"
#include "tools/msafe/shared/terminal.h"

#include <string.h>
#include <time.h>

enum { MAX_PROGRAMS = 8 };

static void print_programs(const Group *group) {
    size_t shown = 0, count = json_object_size(group->programs);
    print("  %zu report%s, by", group->count, plural(group->count));
    for (void *at = json_object_iter(group->programs); at && shown < MAX_PROGRAMS;
         at = json_object_iter_next(group->programs, at)) {
        print("%s %s", shown++ ? "," : "", json_object_iter_key(at));
        if (count > 1) print(" (%zu)", (size_t)json_integer_value(json_object_iter_value(at)));
    }
    if (shown < count) print(" and %zu more", count - shown);
    putchar('\n');
}

static void print_first_run(const Entry *entry) {
    char when[sizeof "-2147483648-12-31 23:59:59 UTC"];
    struct tm parts;
    print("  first");
    if (entry->time && gmtime_r(&(time_t){entry->time}, &parts) &&
        strftime(when, sizeof when, "%F %T UTC", &parts))
        print(" at %s", when);
    if (entry->host) print(" on %s", entry->host);
    if (entry->directory) print(" in %s", shell_word(entry->directory));
    putchar(':');
    FOR_EACH (word, entry->command) print(" %s", shell_word(*word));
    putchar('\n');
}

static void print_indented(const char *text) {
    while (*text) {
        size_t length = strcspn(text, "\n");
        if (length) print("    %s", formatted("%.*s", (int)length, text));
        putchar('\n');
        text += length + (text[length] != '\0');
    }
}

void print_groups_as_text(const Merger *merger) {
    const Groups *groups = &merger->groups;
    FOR_EACH (group, groups->all) {
        set_color(RED);
        print("%s", group->key);
        set_color(PLAIN);
        putchar('\n');
        print_programs(group);
        print_first_run(&group->first);
        putchar('\n');
        print_indented(group->first.text ? group->first.text : group->first.message);
        putchar('\n');
    }
    FOR_EACH (group, groups->all) {
        printf("%7zu ", group->count);
        print("%s", group->key);
        putchar('\n');
    }
    print("msafe: %zu report%s, %zu distinct", groups->entry_count, plural(groups->entry_count),
          groups->all.count);
    if (merger->bad_lines)
        print("; %zu line%s could not be read", merger->bad_lines, plural(merger->bad_lines));
    putchar('\n');
}
