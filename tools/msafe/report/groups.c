/* tools/msafe/report/groups.c: keeps one entry for each group, so memory does not grow with duplicates. The
 * result does not depend on the order of the logs. */
#include "tools/msafe/report/groups.h"

#include "static/order.h"
#include "tools/common/fail.h"

#include <string.h>

/* Where a stack runs out is chance, so endless recursion goes by the least of the calls that it repeats. */
static const char *repeated_call(Entry *entry) {
    const LoggedStack *stack = entry->stacks.items;
    json_t *seen = allocated(json_object());
    const char *least = NULL;
    FOR_EACH (frame, stack->frames) {
        const char *call = frame_text(&entry->arena, frame);
        if (json_object_get(seen, call) && (!least || strcmp(call, least) < 0)) least = call;
        json_object_set_new(seen, call, json_true());
    }
    json_decref(seen);
    return least;
}

static const char *key_of(Entry *entry, size_t depth) {
    const char *key = entry->kind;
    if (!entry->stacks.count) return key;
    const char *call = entry->is_stack_overflow ? repeated_call(entry) : NULL;
    if (call) return arena_print(&entry->arena, "%s %s", key, call);
    const LoggedStack *stack = entry->stacks.items;
    for (size_t i = stack->blamed; i < stack->frames.count && i - stack->blamed < depth; i++)
        key = arena_print(&entry->arena, "%s%s%s", key, i == stack->blamed ? " " : ", from ",
                          frame_text(&entry->arena, &stack->frames.items[i]));
    return key;
}

static bool is_earlier(const Entry *entry, const Entry *other) {
    if (entry->time != other->time) return entry->time < other->time;
    return entry->text && (!other->text || strcmp(entry->text, other->text) < 0);
}

static void count_program(Group *group, const Entry *entry) {
    const char *name = entry->program ? basename(entry->program) : "unknown";
    json_object_set_new(group->programs, name,
                        json_integer(json_integer_value(json_object_get(group->programs, name)) + 1));
    group->count++;
}

void groups_add(Groups *groups, Entry entry) {
    if (!groups->indices) groups->indices = allocated(json_object());
    groups->entry_count++;
    const char *key = key_of(&entry, groups->depth);
    const json_t *index = json_object_get(groups->indices, key);
    if (!index) {
        json_object_set_new(groups->indices, key, json_integer((json_int_t)groups->all.count));
        Group group = {arena_print(&groups->arena, "%s", key), entry, 0, allocated(json_object())};
        count_program(&group, &entry);
        APPEND(&groups->arena, groups->all, group);
        return;
    }
    Group *group = &groups->all.items[json_integer_value(index)];
    count_program(group, &entry);
    bool replaces = is_earlier(&entry, &group->first);
    entry_release(replaces ? &group->first : &entry);
    if (replaces) group->first = entry;
}

static int by_size(const void *left, const void *right) {
    const Group *first = left, *second = right;
    int order = compare_numbers(second->count, first->count);
    return order ? order : strcmp(first->key, second->key);
}

static int by_name(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* Jansson keeps keys in the order in which they were set. */
static void sort_programs(Arena *arena, Group *group) {
    LIST(const char *) names = {0};
    for (void *at = json_object_iter(group->programs); at; at = json_object_iter_next(group->programs, at))
        APPEND(arena, names, json_object_iter_key(at));
    SORT(names, by_name);
    json_t *sorted = allocated(json_object());
    FOR_EACH (name, names) json_object_set(sorted, *name, json_object_get(group->programs, *name));
    json_decref(group->programs);
    group->programs = sorted;
}

void groups_sort(Groups *groups) {
    SORT(groups->all, by_size);
    FOR_EACH (group, groups->all) sort_programs(&groups->arena, group);
}
