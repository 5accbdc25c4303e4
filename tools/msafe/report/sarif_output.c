/* tools/msafe/report/sarif_output.c: one result for each group, with the stacks of its first report. */
#include "tools/msafe/report/output.h"
#include "tools/msafe/shared/sarif.h"

/* A frame without source is located in its module. */
static json_t *location_of_frame(const LoggedFrame *frame) {
    Location location = frame->location;
    if (!location.file) location = (Location){.file = frame->module, .function = location.function};
    return sarif_location(location, frame->character);
}

static json_t *stack_object(const LoggedStack *stack) {
    json_t *frames = json_array();
    FOR_EACH (frame, stack->frames)
        json_array_append_new(frames,
                              json_pack("{s:o, s:s*, s:{s:s}}", "location", location_of_frame(frame),
                                        "module", frame->module, "properties", "offset", frame->offset));
    return json_pack("{s:o, s:o}", "message", sarif_message(stack->role), "frames", frames);
}

static json_t *blamed_location(const LoggedStack *stack) {
    return location_of_frame(&stack->frames.items[stack->blamed]);
}

static void add_stacks(json_t *result, const Entry *entry) {
    json_t *stacks = json_array(), *related = json_array();
    FOR_EACH (stack, entry->stacks) {
        json_array_append_new(stacks, stack_object(stack));
        if (stack == entry->stacks.items) continue;
        json_t *location = blamed_location(stack);
        json_object_set_new(location, "message", sarif_message(formatted("%s here", stack->role)));
        json_array_append_new(related, location);
    }
    json_object_update_new(result, json_pack("{s:o, s:o}", "stacks", stacks, "relatedLocations", related));
}

void print_groups_as_sarif(const Merger *merger, int status) {
    Sarif sarif = {0};
    FOR_EACH (group, merger->groups.all) {
        const Entry *entry = &group->first;
        SarifRule rule = {entry->kind, formatted("A run had a %s.", entry->kind), "error"};
        json_t *result =
            sarif_add_result(&sarif, rule, entry->message,
                             entry->stacks.count ? blamed_location(entry->stacks.items) : json_object());
        add_stacks(result, entry);
        json_object_update_new(
            result, json_pack("{s:I, s:{s:s}, s:{s:O, s:O*}}", "occurrenceCount", (json_int_t)group->count,
                              "partialFingerprints", "msafePlace/v1", group->key, "properties", "programs",
                              group->programs, "command", json_object_get(entry->json, "command")));
    }
    sarif_print(&sarif, status, merger->complaints.at, merger->complaints.count,
                json_pack("{s:I, s:I}", "reports", (json_int_t)merger->groups.entry_count, "unreadLines",
                          (json_int_t)merger->bad_lines));
}
