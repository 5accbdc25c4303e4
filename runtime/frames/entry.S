/* runtime/frames/entry.S: __msafe_frame_enter of abi.h. It changes no general register but %rax and %r11, so
 * a function's arguments stay where they are. The quick way is frame_take of frame.h, with stores in its order. */

#include "runtime/frame_abi.h"

        .text
        .globl  __msafe_frame_enter
        .type   __msafe_frame_enter, @function
        .p2align 6
__msafe_frame_enter:
        .cfi_startproc
        endbr64
        mov     next_frames@gottpoff(%rip), %r11
        mov     %edx, %eax
        lea     (%r11, %rax, 8), %r11
        mov     %fs:(%r11), %rax
        test    %rax, %rax
        jz      1f
        cmpq    $0, FRAME_OWNER(%rax)
        jne     1f
        push    %rcx
        .cfi_adjust_cfa_offset 8
        movabs  $FRAME_SEAL_KEY, %rcx
        xor     %rax, %rcx
        mov     %rcx, FRAME_SEAL(%rdi)
        mov     %rdi, FRAME_OWNER(%rax)
        mov     %rsi, FRAME_LAYOUT(%rax)
        mov     FRAME_NEXT(%rax), %rcx
        mov     %rcx, %fs:(%r11)
        prefetcht0 (%rcx)
        pop     %rcx
        .cfi_adjust_cfa_offset -8
        ret

1:      push    %rbp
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
