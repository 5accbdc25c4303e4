/* runtime/cold_entry.S: the cold paths of abi.h. Each saves the general registers and puts its question.
 * Only if the answer is no does it pay for saving the vector registers, and call the function that reports. */

#include "runtime/abi.h"

#define SAVED_REGISTERS (9 * 8)
#define XSAVE_HEADER 512
#define XSAVE_COMPONENTS 0xe7 /* x87, SSE, AVX and AVX-512 */
#define XSAVE_SIZE 2688       /* the end of the last of those */

        .text

/* Calls %rax(%rdi, %rsi, %rdx) with the vector state saved around it. */
        .type   call_saving_vectors, @function
call_saving_vectors:
        .cfi_startproc
        push    %rbp
        .cfi_def_cfa_offset 16
        .cfi_offset %rbp, -16
        mov     %rsp, %rbp
        .cfi_def_cfa_register %rbp
        push    %rbx
        .cfi_offset %rbx, -24
        sub     $XSAVE_SIZE, %rsp
        and     $-64, %rsp
        mov     %rax, %r10
        mov     %rdx, %r11
        mov     processor_has_xsave(%rip), %ebx
        test    %ebx, %ebx
        jz      1f
        xor     %edx, %edx
        .irp    word, 0, 1, 2, 3, 4, 5, 6, 7
        mov     %rdx, XSAVE_HEADER + 8 * \word(%rsp)
        .endr
        mov     $XSAVE_COMPONENTS, %eax
        xsave   (%rsp)
        jmp     2f
1:      fxsave  (%rsp)
2:      fninit
        mov     %r11, %rdx
        call    *%r10
        test    %ebx, %ebx
        jz      3f
        xor     %edx, %edx
        mov     $XSAVE_COMPONENTS, %eax
        xrstor  (%rsp)
        jmp     4f
3:      fxrstor (%rsp)
4:      mov     -8(%rbp), %rbx
        leave
        .cfi_def_cfa %rsp, 8
        ret
        .cfi_endproc
        .size   call_saving_vectors, . - call_saving_vectors

/* The unwind rules count the arguments as this frame's, since the caller's rules know nothing of them. */
.macro  COLD_ENTRY name, arguments, popped, question, fault
        .ifnc   \name, ask_bounds
        .globl  \name
        .endif
        .type   \name, @function
        .p2align 4
\name:
        .cfi_startproc
        .cfi_def_cfa_offset 8 + 8 * \arguments
        .cfi_offset %rip, -8 - 8 * \arguments
        endbr64
        push    %rbp
        .cfi_adjust_cfa_offset 8
        .cfi_offset %rbp, -16 - 8 * \arguments
        mov     %rsp, %rbp
        .cfi_def_cfa_register %rbp
        .irp    register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
        push    %\register
        .endr
        and     $-16, %rsp
        lea     16(%rbp), %rdi
        call    \question
        .ifnb   \fault
        test    %al, %al
        jnz     1f
        lea     16(%rbp), %rdi
        mov     8(%rbp), %rsi
        mov     (%rbp), %rdx
        lea     \fault(%rip), %rax
        call    call_saving_vectors
        .endif
1:      lea     -SAVED_REGISTERS(%rbp), %rsp
        .irp    register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax
        pop     %\register
        .endr
        pop     %rbp
        .cfi_def_cfa %rsp, 8 + 8 * \arguments
        ret     $8 * \popped
        .cfi_endproc
        .size   \name, . - \name
.endm

        COLD_ENTRY __msafe_ask_read, 3, 3, question_read, fault_read
        COLD_ENTRY __msafe_ask_write, 3, 3, question_access, fault_write
        COLD_ENTRY __msafe_ask_read_from, 4, 4, question_read_from, fault_read_from
        COLD_ENTRY __msafe_ask_write_from, 4, 4, question_write_from, fault_write_from
        COLD_ENTRY __msafe_tell_move, 4, 4, question_move, trail_move
        COLD_ENTRY __msafe_tell_copy, 3, 3, question_copy, trail_copy
        COLD_ENTRY __msafe_ask_escape, 3, 3, question_escape
        COLD_ENTRY ask_bounds, 2, 0, question_bounds
        COLD_ENTRY __msafe_ask_object, 6, 6, question_object, fault_object
        COLD_ENTRY __msafe_ask_member, 8, 8, question_member, fault_member
        COLD_ENTRY __msafe_ask_overlap, 3, 3, question_overlap, fault_overlap

/* Called for live objects and unknown memory too, where a lookup is not worth its size inline. */
        .globl  __msafe_ask_bounds
        .type   __msafe_ask_bounds, @function
        .p2align 5
__msafe_ask_bounds:
        .cfi_startproc
        .cfi_def_cfa_offset 24
        .cfi_offset %rip, -24
        endbr64
        push    %rax
        .cfi_adjust_cfa_offset 8
        push    %rcx
        .cfi_adjust_cfa_offset 8
        mov     24(%rsp), %rax
        shl     $64 - MSAFE_ADDRESS_BITS, %rax
        shr     $64 - MSAFE_ADDRESS_BITS + MSAFE_GRANULE_SHIFT, %rax
        movabs  $MSAFE_SHADOW_BASE, %rcx
        movslq  (%rcx, %rax, 4), %rcx
        test    $(MSAFE_TAG_SMALL | MSAFE_TAG_ASK) << 16, %ecx
        jnz     2f
        sar     $16 + MSAFE_GRANULE_SHIFT, %rcx
        add     %rcx, %rax
        shr     $MSAFE_CHUNK_SHIFT - MSAFE_GRANULE_SHIFT, %rax
        add     %rax, %rax
        movabs  $MSAFE_CHUNKS_BASE, %rcx
        lea     (%rcx, %rax, 8), %rax
        mov     (%rax), %rcx
        sub     %rcx, 24(%rsp)
        mov     8(%rax), %rcx
        not     %rcx
1:      mov     %rcx, 32(%rsp)
        .cfi_remember_state
        pop     %rcx
        .cfi_adjust_cfa_offset -8
        pop     %rax
        .cfi_adjust_cfa_offset -8
        ret
        .cfi_restore_state
2:      test    $MSAFE_TAG_SMALL << 16, %ecx
        jz      3f
        mov     %ecx, %eax
        shr     $16, %eax
        sub     $MSAFE_TAG_SMALL, %eax
        sub     %eax, %ecx
        sub     $MSAFE_END_BIAS, %ecx
        movzwl  %cx, %ecx
        neg     %eax
        add     24(%rsp), %eax
        movzwl  %ax, %eax
        mov     %rax, 24(%rsp)
        jmp     1b
3:      pop     %rcx
        .cfi_adjust_cfa_offset -8
        pop     %rax
        .cfi_adjust_cfa_offset -8
        jmp     ask_bounds
        .cfi_endproc
        .size   __msafe_ask_bounds, . - __msafe_ask_bounds

        .section .note.GNU-stack, "", @progbits
