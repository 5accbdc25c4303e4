/* runtime/frames/entry.S: __msafe_frame_enter of abi.h. It changes no general register but %rax and %r11, so
 * a function's arguments stay where they are. The quick way is frame_pool_take of pool.h. */

#include "runtime/frame_abi.h"

        .text
        .globl  __msafe_frame_enter
        .type   __msafe_frame_enter, @function
        .p2align 6
__msafe_frame_enter:
        .cfi_startproc
        endbr64
        cmp     machine_frames_from(%rip), %edx
        jae     2f
        mov     last_frames@gottpoff(%rip), %r11
        mov     %edx, %eax
        and     $MSAFE_FRAME_LANDMARK - 1, %eax
        lea     (%r11, %rax, 8), %r11
        mov     %fs:(%r11), %rax
        test    %rax, %rax
        jz      2f
        mov     %rcx, -8(%rsp)
        mov     FRAME_NEXT(%rax), %rcx
        movabs  $FRAME_SEAL_KEY, %rax
        xor     %rcx, %rax
        mov     %rax, FRAME_SEAL(%rdi)
        xor     %eax, %eax
        cmpxchg %rdi, FRAME_OWNER(%rcx)
        mov     %rcx, %rax
        mov     -8(%rsp), %rcx
        jne     2f
        mov     %rsi, FRAME_LAYOUT(%rax)
        mov     %rax, %fs:(%r11)
        ret

2:      push    %rbp
        .cfi_def_cfa_offset 16
        .cfi_offset %rbp, -16
        mov     %rsp, %rbp
        .cfi_def_cfa_register %rbp
        .irp    register, rcx, rdx, rsi, rdi, r8, r9, r10, r11
        push    %\register
        .endr
        mov     8(%rbp), %rcx
        call    frame_enter_slowly
        .irp    register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rbp
        pop     %\register
        .endr
        .cfi_def_cfa %rsp, 8
        ret
        .cfi_endproc
        .size   __msafe_frame_enter, . - __msafe_frame_enter

        .section .note.GNU-stack, "", @progbits
