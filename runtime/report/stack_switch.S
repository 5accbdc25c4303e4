/* runtime/report/stack_switch.S: see stack_switch.h. Both functions describe their frame by %rbp alone, which
 * goes on pointing into the caller's stack whatever %rsp becomes. */
#include <sys/syscall.h>

.macro begin_function name
    .globl \name
    .hidden \name
    .type \name, @function
\name:
    .cfi_startproc
    push %rbp
    .cfi_def_cfa_offset 16
    .cfi_offset %rbp, -16
    mov %rsp, %rbp
    .cfi_def_cfa_register %rbp
.endm

.macro end_function name
    leave
    .cfi_def_cfa %rsp, 8
    ret
    .cfi_endproc
    .size \name, . - \name
.endm

    .text
begin_function call_on_stack
    mov %rdx, %rsp
    xchg %rdi, %rsi
    call *%rsi
end_function call_on_stack

begin_function clone_on_stack
    mov %rdi, %r8 /* with these flags the kernel ignores %r8 and %r9, and both processes keep them */
    mov %rsi, %r9
    mov %rcx, %rdi
    mov %rdx, %rsi
    mov $SYS_clone, %eax
    syscall
    test %rax, %rax
    jnz 1f
    mov %r9, %rdi
    call *%r8
    xor %edi, %edi
    mov $SYS_exit, %eax
    syscall
1:
end_function clone_on_stack

    .section .note.GNU-stack, "", @progbits
