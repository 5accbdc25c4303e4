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
        mov     %edx, %eax
        and     $MSAFE_FRAME_LANDMARK - 1, %eax
        shl     $4, %eax
        add     ring_cursors@gottpoff(%rip), %rax
        mov     %rax, %r11
        mov     %fs:(%rax), %rax
        test    %rax, %rax
        jz      2f
        cmpq    $0, FRAME_OWNER(%rax)
        jne     2f
        mov     %rax, FRAME_SEAL(%rdi)
        xorq    $FRAME_SEAL_KEY, FRAME_SEAL(%rdi)
        add     %rdi, FRAME_OWNER(%rax)
        cmp     %rdi, FRAME_OWNER(%rax)
        jne     1f
        mov     %rsi, FRAME_LAYOUT(%rax)
        mov     FRAME_NEXT(%rax), %rsi
        mov     %rsi, %fs:(%r11)
        mov     %rax, %fs:8(%r11)
        prefetcht0 (%rsi)
        mov     FRAME_LAYOUT(%rax), %rsi
        ret

1:      sub     %rdi, FRAME_OWNER(%rax)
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
