/* runtime/report/signals.c: turns SIGSEGV and SIGBUS into findings. The program comes first: a handler or an
 * alternate stack that it has is left alone, and one that it installs later replaces ours. */
#include "runtime/report/signals.h"

#include "runtime/base/signal_state.h"
#include "runtime/report/delivery.h"
#include "runtime/shadow/shadow.h"

#include <ucontext.h>

enum {
    /* The program's own SA_ONSTACK handlers run here too, where they would have had the thread's whole stack.
     */
    ALTERNATE_STACK_BYTES = 8 << 20,
    NULL_OFFSET_LIMIT = 2 << 20,
    TRAP_STACK_SEGMENT = 12,
    TRAP_PAGE_FAULT = 14,
    PAGE_FAULT_BY_WRITE = 1 << 1,
    PAGE_FAULT_BY_FETCH = 1 << 4,
};

/* A member of a null structure, or the container of a null member. No executable is linked below the limit.
 */
static bool is_offset_from_null(uintptr_t address) {
    return address < NULL_OFFSET_LIMIT || -address <= PAGE_BYTES;
}

static bool stack_is_exhausted(uintptr_t address, uintptr_t stack_pointer) {
    return stack_pointer - address <= PAGE_BYTES || !system_can_read(stack_pointer);
}

static bool in_a_register(uintptr_t value, const greg_t *registers) {
    for (int i = REG_R8; i < REG_RSP; i++)
        if ((uintptr_t)registers[i] == value) return true;
    return false;
}

/* As a library computes it: the shadow's address is added before the shift, and the sum may wrap. */
static uintptr_t lookup_index(uintptr_t pointer) {
    return (pointer + (MSAFE_SHADOW_BASE / sizeof(MsafeEntry) << MSAFE_GRANULE_SHIFT)) >> MSAFE_GRANULE_SHIFT;
}

/* An executable leaves the addition to %gs. */
static bool lookup_is_in_registers(uintptr_t pointer, const greg_t *registers) {
    const uintptr_t indices[] = {lookup_index(pointer), pointer >> MSAFE_GRANULE_SHIFT};
    for (size_t i = 0; i < sizeof indices / sizeof *indices; i++)
        if (in_a_register(indices[i], registers) || in_a_register(indices[i] * sizeof(MsafeEntry), registers))
            return true;
    return false;
}

/* Looking up a pointer that is too wide for the shadow faults before the access does, and it is the pointer
 * that the user should hear of. It shows as a register whose shadow entry is where the fault was; or, when
 * the processor gives no address, whose entry or index is in another. Zero if this is no such fault. */
static uintptr_t pointer_being_looked_up(const siginfo_t *info, const greg_t *registers) {
    for (int i = REG_R8; i < REG_RSP; i++) {
        uintptr_t value = (uintptr_t)registers[i];
        if (value <= ADDRESS_MASK) continue;
        uintptr_t entry = lookup_index(value) * sizeof(MsafeEntry);
        if (registers[REG_TRAPNO] == TRAP_PAGE_FAULT ? (uintptr_t)info->si_addr - entry < sizeof(MsafeEntry)
                                                     : lookup_is_in_registers(value, registers))
            return value;
    }
    return 0;
}

static Cause page_fault_cause(const siginfo_t *info, const Finding *finding, uintptr_t stack_pointer) {
    if (info->si_signo == SIGBUS) return CAUSE_UNBACKED;
    if (finding->deed != DEED_JUMP && stack_is_exhausted(finding->address, stack_pointer))
        return CAUSE_STACK_OVERFLOW;
    if (info->si_code == SEGV_MAPERR) return CAUSE_UNMAPPED;
    return finding->deed == DEED_WRITE && system_can_read(align_down(finding->address, PAGE_BYTES))
               ? CAUSE_READ_ONLY
               : CAUSE_PROTECTED;
}

static void explain_fault(Finding *finding, const siginfo_t *info, const greg_t *registers) {
    finding->address = pointer_being_looked_up(info, registers);
    if (finding->address) {
        finding->cause = CAUSE_INVALID_POINTER;
    } else if (registers[REG_TRAPNO] == TRAP_PAGE_FAULT) {
        finding->address = (uintptr_t)info->si_addr;
        finding->deed = registers[REG_ERR] & PAGE_FAULT_BY_WRITE ? DEED_WRITE : DEED_READ;
        if (registers[REG_ERR] & PAGE_FAULT_BY_FETCH) finding->deed = DEED_JUMP;
        finding->cause = page_fault_cause(info, finding, (uintptr_t)registers[REG_RSP]);
    }
    bool no_memory = finding->cause == CAUSE_UNMAPPED || finding->cause == CAUSE_INVALID_POINTER;
    if (no_memory && is_offset_from_null(finding->address)) finding->kind = KIND_NULL_DEREFERENCE;
}

/* No unwinder can start from where there is no code, so the interrupted context is taken back into the call.
 */
static void undo_call(greg_t *registers) {
    uintptr_t stack_pointer = (uintptr_t)registers[REG_RSP];
    if (stack_pointer % sizeof(greg_t) || !system_can_read(stack_pointer)) return;
    registers[REG_RIP] = *(const greg_t *)stack_pointer - 1;
    registers[REG_RSP] += sizeof(greg_t);
}

static void report_fault(const siginfo_t *info, greg_t *registers) {
    Finding finding = {
        .kind = KIND_WILD_ACCESS, .deed = DEED_ACCESS, .cause = CAUSE_INVALID_OPERAND, .fatal = true};
    explain_fault(&finding, info, registers);
    if (finding.deed == DEED_JUMP) undo_call(registers);
    finding.caller = (Caller){(uintptr_t)registers[REG_RIP], (uintptr_t)registers[REG_RBP]};
    deliver(&finding);
}

static void require_own_segment(uintptr_t pc) {
    enum { GS_PREFIX = 0x65 };
    if (shadow_segment_is_taken() && system_can_read(align_down(pc, PAGE_BYTES)) &&
        *(const uint8_t *)pc == GS_PREFIX)
        runtime_fail("the program has changed %s, which an executable's checks use; compile it with -fPIC",
                     "%gs");
}

static void handle_fault(int signal, siginfo_t *info, void *context);

static struct sigaction current_action(int signal) {
    struct sigaction action = {0};
    __sigaction(signal, NULL, &action);
    return action;
}

static void install_handler(int signal) {
    __sigaction(signal,
                &(struct sigaction){.sa_sigaction = handle_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK}, NULL);
}

THREAD_LOCAL FaultRecovery *volatile fault_recovery;

bool faults_can_be_recovered(void) {
    struct sigaction segv = current_action(SIGSEGV);
    struct sigaction bus = current_action(SIGBUS);
    return segv.sa_sigaction == handle_fault && bus.sa_sigaction == handle_fault &&
           segv.sa_flags & bus.sa_flags & SA_SIGINFO;
}

/* Runs in place of the instruction that faulted, once the kernel has put the signal mask back. */
static void resume_after_fault(void) {
    __builtin_longjmp(fault_recovery->resume, 1);
}

static void handle_fault(int signal, siginfo_t *info, void *context) {
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    if (fault_recovery && info->si_code > 0) {
        fault_recovery->address = (uintptr_t)info->si_addr;
        registers[REG_RIP] = (greg_t)resume_after_fault;
        return;
    }
    struct sigaction action = current_action(signal);
    if (action.sa_sigaction == handle_fault && !(action.sa_flags & SA_SIGINFO)) {
        /* The program put us back with signal(), so `info` is blank. A fault will come again, with it. */
        if (registers[REG_TRAPNO] >= TRAP_STACK_SEGMENT && registers[REG_TRAPNO] <= TRAP_PAGE_FAULT) {
            install_handler(signal);
            return;
        }
    } else if (info->si_code > 0) {       /* from the processor, not from kill */
        if (shadow_set_segment()) return; /* the thread is older than the runtime, and looked up a pointer */
        require_own_segment((uintptr_t)registers[REG_RIP]);
        report_fault(info, registers);
    }
    raise_with_default_action(signal);
}

void signals_start(void) {
    if (current_action(SIGBUS).sa_handler == SIG_DFL) install_handler(SIGBUS);
    if (current_action(SIGSEGV).sa_handler == SIG_DFL) install_handler(SIGSEGV);
}

void __ubsan_handle_builtin_unreachable(void *place) __attribute__((weak));

void signals_take_from_ubsan(void) {
    if (!__ubsan_handle_builtin_unreachable) return;
    install_handler(SIGBUS);
    install_handler(SIGSEGV);
}

static stack_t current_alternate_stack(void) {
    stack_t stack = {0};
    SYSTEM_CALL(SYS_sigaltstack, NULL, &stack);
    return stack;
}

void signals_attach(Thread *thread) {
    if (current_action(SIGSEGV).sa_sigaction != handle_fault ||
        !(current_alternate_stack().ss_flags & SS_DISABLE))
        return;
    if (!thread->signal_stack) thread->signal_stack = system_map(ALTERNATE_STACK_BYTES);
    stack_t stack = {.ss_sp = thread->signal_stack, .ss_size = ALTERNATE_STACK_BYTES};
    SYSTEM_CALL(SYS_sigaltstack, &stack, NULL);
}

void signals_detach(const Thread *thread) {
    if (thread->signal_stack && current_alternate_stack().ss_sp == thread->signal_stack)
        SYSTEM_CALL(SYS_sigaltstack, &(stack_t){.ss_flags = SS_DISABLE}, NULL);
}

bool program_handles_faults(void) {
    struct sigaction action = current_action(SIGSEGV);
    return action.sa_sigaction != handle_fault && action.sa_handler != SIG_DFL &&
           action.sa_handler != SIG_IGN;
}
