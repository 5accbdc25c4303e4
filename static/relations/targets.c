/* static/relations/targets.c: sets as sorted lists. */
#include "static/relations/targets.h"

#include "static/domain/wide.h"

Targets targets_none(void) {
    static const TargetList none;
    return &none;
}

Targets targets_only(Target target) {
    return MAKE(TargetList, effort_copy(&target, sizeof target), 1, 1);
}

bool targets_have(Targets targets, Target target) {
    if (!targets) return false;
    effort_scan(targets->count);
    FOR_EACH (member, *targets)
        if (*member == target) return true;
    return false;
}

bool targets_are_only(Targets targets, Target target) {
    return targets && targets->count == 1 && targets->items[0] == target;
}

Targets targets_union(Targets first, Targets second) {
    size_t missing = 0;
    FOR_EACH (member, *second) missing += !targets_have(first, *member);
    if (!missing) return first;
    TargetList *both = MAKE(TargetList, effort_allocate((first->count + missing) * sizeof(Target)), 0, 0);
    for (size_t i = 0, j = 0; i < first->count || j < second->count;) {
        Target left = i < first->count ? first->items[i] : UINT32_MAX;
        Target right = j < second->count ? second->items[j] : UINT32_MAX;
        both->items[both->count++] = lesser(left, right);
        i += left <= right;
        j += right <= left;
    }
    return both;
}

Targets targets_without(Targets targets, Target target) {
    TargetList *rest = effort_copy(targets, sizeof *targets);
    OWN(*rest);
    KEEP_IF(member, *rest, *member != target);
    return rest;
}

Targets targets_redirected(Targets targets, const Redirections *redirections) {
    Targets kept = targets;
    Targets added = targets_none();
    FOR_EACH (redirection, *redirections) {
        if (!targets_have(targets, redirection->from) || targets_are_only(redirection->to, redirection->from))
            continue;
        kept = targets_without(kept, redirection->from);
        added = targets_union(redirection->to, added);
    }
    return kept->count ? targets_union(kept, added) : added;
}
