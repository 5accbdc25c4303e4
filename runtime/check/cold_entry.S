/* runtime/check/cold_entry.S: the cold paths of abi.h. Each saves the general registers and puts its question.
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

/* Sets .Lwords to the number of words that a caller pushes for these forms (abi.h). */
.macro  COUNT_WORDS forms
        .set    .Lwords, 0
        .irpc   form, \forms
        .ifc    \form, v
        .set    .Lwords, .Lwords + 1
        .endif
        .ifc    \form, s
        .set    .Lwords, .Lwords + 2
        .endif
        .endr
.endm

/* Loads an argument whose first word, if it has any, is at .Lat(\base), and moves .Lat on to the next. */
.macro  LOAD form, base, register
        .ifc    \form, v
        mov     .Lat(\base), \register
        .set    .Lat, .Lat - 8
        .exitm
        .endif
        .ifc    \form, s
        mov     .Lat(\base), \register
        add     .Lat - 8(\base), \register
        .set    .Lat, .Lat - 16
        .exitm
        .endif
        .ifc    \form, z
        mov     $0, \register
        .exitm
        .endif
        .ifc    \form, g
        mov     $16, \register
        .exitm
        .endif
        mov     $\form, \register
.endm

/* The unwind rules count the arguments as this frame's, since the caller's rules know nothing of them. */
.macro  BEGIN name, forms
        COUNT_WORDS \forms
        .globl  \name
        .type   \name, @function
        .p2align 4
\name:
        .cfi_startproc
        .cfi_def_cfa_offset 8 + 8 * .Lwords
        .cfi_offset %rip, -8 - 8 * .Lwords
        endbr64
.endm

.macro  END name
        .cfi_endproc
        .size   \name, . - \name
.endm

.macro  SAVE registers:vararg
        .irp    register, \registers
        push    %\register
        .cfi_adjust_cfa_offset 8
        .endr
.endm

.macro  RESTORE registers:vararg
        .irp    register, \registers
        pop     %\register
        .cfi_adjust_cfa_offset -8
        .endr
.endm

/* With no `forms`, the question is put on the caller's own words, which then stay on the stack. */
.macro  PUT question, fault, forms
        SAVE    rbp
        .cfi_offset %rbp, -16 - 8 * .Lwords
        mov     %rsp, %rbp
        .cfi_def_cfa_register %rbp
        .irp    register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
        push    %\register
        .endr
        .ifb    \forms
        lea     16(%rbp), %rdi
        .else
        .set    .Lat, 8 + 8 * .Lwords
        .irpc   form, \forms
        LOAD    \form, %rbp, %rax
        push    %rax
        .endr
        mov     %rsp, %rdi
        .endif
        and     $-16, %rsp
        push    %rdi
        push    %rdi
        call    \question
        .ifnb   \fault
        test    %al, %al
        jnz     9f
        mov     (%rsp), %rdi
        mov     8(%rbp), %rsi
        mov     (%rbp), %rdx
        lea     \fault(%rip), %rax
        call    call_saving_vectors
        .endif
9:      lea     -SAVED_REGISTERS(%rbp), %rsp
        .irp    register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax
        pop     %\register
        .endr
        pop     %rbp
        .cfi_def_cfa %rsp, 8 + 8 * .Lwords
        .cfi_restore %rbp
        .ifb    \forms
        ret
        .else
        ret     $8 * .Lwords
        .endif
.endm

.macro  ENTRY name, forms, question, fault
        BEGIN   \name, \forms
        PUT     \question, \fault, \forms
        END     \name
.endm

/* Turns the root in %rdx into the address of its entry in %rax and the entry's link in %rcx. */
.macro  FIND_ENTRY
        mov     %rdx, %rcx
        shl     $64 - MSAFE_ADDRESS_BITS, %rcx
        shr     $64 - MSAFE_ADDRESS_BITS + MSAFE_GRANULE_SHIFT, %rcx
        movabs  $MSAFE_SHADOW_BASE, %rax
        lea     (%rax, %rcx, 4), %rax
        movswq  2(%rax), %rcx
.endm

/* These go on from there, to the root's distance from the base in %rdx and the size in %rcx. */
.macro  BOUNDS_FROM_CHUNK
        shr     $MSAFE_CHUNK_SHIFT - MSAFE_GRANULE_SHIFT + 2, %rax
        add     %rcx, %rax
        shl     $4, %rax
        movabs  $MSAFE_CHUNKS_BASE - (MSAFE_SHADOW_BASE >> (MSAFE_CHUNK_SHIFT - MSAFE_GRANULE_SHIFT + 2) << 4), %rcx
        sub     (%rax, %rcx), %rdx
        mov     8(%rax, %rcx), %rcx
        not     %rcx
.endm

.macro  BOUNDS_FROM_ENTRY
        movzwl  (%rax), %eax
        sub     %edx, %eax
        movzwl  %ax, %eax
        mov     %rcx, %rdx
        sub     %rax, %rdx
        sub     $MSAFE_END_BIAS, %ecx
.endm

/* The base of a one-based array lies just before its origin, which can then be had without the record. If the
 * stray is another object's, the test that follows fails or a detection is lost. */
.macro  ORIGIN_STARTS_NEXT found
        movswq  6(%rax), %rcx
        cmp     $MSAFE_END_BIAS, %ecx
        jl      7f
        movzwl  4(%rax), %eax
        sub     %ecx, %eax
        sub     %edx, %eax
        dec     %eax
        test    $0xffff & -MSAFE_GRANULE, %eax
        jnz     7f
        or      $-MSAFE_GRANULE, %rdx
        sub     $MSAFE_END_BIAS, %ecx
        jmp     \found
7:
.endm

.macro  BOUNDS_OF_STRAY
        SAVE    rdi, rcx, rdx
        mov     %rsp, %rdi
        call    stray_quick_bounds
        RESTORE rdx, rcx, rdi
.endm

/* Large objects, unknown memory, strays and tests of more than is accessed fail in correct programs, so they
 * are answered here at once. A zero entry that may have failed a near test is left to the question, which amends it. */
.macro  QUICK_ENTRY name, offset, size, forms, question, fault
        BEGIN   \name, \forms
        SAVE    rax, rcx, rdx
        COUNT_WORDS v\offset\size
        .set    .Lat, 24 + 8 * .Lwords
        COUNT_WORDS \forms
        LOAD    v, %rsp, %rdx
        FIND_ENTRY
        cmp     $MSAFE_LONGEST_STEP, %rcx
        jg      4f
        add     $MSAFE_QUIET_ROOM, %rdx
        movzwl  %dx, %edx
        cmp     $MSAFE_QUIET_ROOM, %edx
        mov     .Lat + 8(%rsp), %rdx
        jbe     3f
1:      BOUNDS_FROM_CHUNK
2:      LOAD    \offset, %rsp, %rax
        add     %rax, %rdx
        sub     %rdx, %rcx
        jb      5f
        LOAD    \size, %rsp, %rax
        cmp     %rax, %rcx
        jb      5f
        .cfi_remember_state
        RESTORE rdx, rcx, rax
        ret     $8 * .Lwords
        .cfi_restore_state
3:      cmpl    $0, (%rax)
        jne     1b
4:      cmp     $MSAFE_END_BIAS, %ecx
        jl      6f
        BOUNDS_FROM_ENTRY
        jmp     2b
6:      cmp     $MSAFE_TAG_CONTESTED, %ecx
        jne     5f
        ORIGIN_STARTS_NEXT 2b
        BOUNDS_OF_STRAY
        jmp     2b
5:      RESTORE rdx, rcx, rax
        PUT     \question, \fault, \forms
        END     \name
.endm

.macro  ACCESS_ENTRIES place, offset, size
        QUICK_ENTRY __msafe_ask_read_\place\()v\offset\size, \offset, \size, \place\()v\offset\size, question_read, fault_read
        QUICK_ENTRY __msafe_ask_write_\place\()v\offset\size, \offset, \size, \place\()v\offset\size, question_write, fault_write
.endm

.macro  MOVE_ENTRY destination, source, offset
        ENTRY   __msafe_tell_move_\destination\source\()v\offset, \destination\source\()v\offset, question_move, move_follow
.endm

.macro  COPY_ENTRY destination, source
        ENTRY   __msafe_tell_copy_\destination\source\()v, \destination\source\()v, question_copy, move_follow_copy
.endm

        .irpc   first, MSAFE_PLACE_FORMS
        .irpc   middle, MSAFE_OFFSET_FORMS
        .irpc   last, MSAFE_SIZE_FORMS
        ACCESS_ENTRIES \first, \middle, \last
        .endr
        .irpc   last, MSAFE_PLACE_FORMS
        MOVE_ENTRY \first, \last, \middle
        .endr
        .endr
        .irpc   last, MSAFE_PLACE_FORMS
        COPY_ENTRY \first, \last
        .endr
        .endr

        .irpc   last, MSAFE_OFFSET_FORMS
        QUICK_ENTRY __msafe_ask_escape_v\last, \last, z, v\last, question_escape
        .endr
        ENTRY   __msafe_ask_object, vvvvvv, question_object, fault_object
        ENTRY   __msafe_ask_member, vvvvvvvv, question_member, fault_member
        ENTRY   __msafe_ask_overlap, vvv, question_overlap, fault_overlap

/* Called where a lookup is not worth its size inline. */
        BEGIN   __msafe_ask_bounds, vv
        SAVE    rax, rcx, rdx
        mov     32(%rsp), %rdx
        FIND_ENTRY
        cmp     $MSAFE_LONGEST_STEP, %rcx
        jg      2f
        BOUNDS_FROM_CHUNK
1:      mov     %rdx, 32(%rsp)
        mov     %rcx, 40(%rsp)
        .cfi_remember_state
        RESTORE rdx, rcx, rax
        ret
        .cfi_restore_state
2:      cmp     $MSAFE_END_BIAS, %ecx
        jl      3f
        BOUNDS_FROM_ENTRY
        jmp     1b
3:      cmp     $MSAFE_TAG_CONTESTED, %ecx
        jne     4f
        BOUNDS_OF_STRAY
        test    %rcx, %rcx
        jnz     1b
4:      RESTORE rdx, rcx, rax
        PUT     question_bounds
        END     __msafe_ask_bounds

        .section .note.GNU-stack, "", @progbits
