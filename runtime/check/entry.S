/* runtime/check/entry.S: the slow path of abi.h. Each entry completes its arguments, answers what the shadow alone
 * can, and else saves the general registers and puts its question. Only if the answer is no does it pay for
 * saving the vector registers, and call the function that reports. */
#include "runtime/abi.h"

#define AREA (8 * MSAFE_ASK_WORDS)
/* The fields of a MsafeAsk, from the stack pointer on entry; question.c holds them to it. */
#define ROOT (-AREA)
#define OFFSET (ROOT + 8)
#define SOURCE (ROOT + 16)
#define SIZE (ROOT + 32)
#define DESTINATION SIZE
#define DISPLACEMENT (ROOT + 48)
/* What is left of the red zone serves to save registers in. */
#define SPARE (-AREA - 8)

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

.macro  BEGIN name
        .type   \name, @function
\name:
        .cfi_startproc
.endm

.macro  ENTRY name
        .globl  \name
        BEGIN   \name
        endbr64
.endm

.macro  END name
        .cfi_endproc
        .size   \name, . - \name
.endm

.macro  COMPLETE_PLACE form, field
        .ifc    \form, z
        movq    $0, \field(%rsp)
        .endif
        .ifc    \form, s
        mov     %rax, SPARE(%rsp)
        mov     \field + 8(%rsp), %rax
        add     %rax, \field(%rsp)
        mov     SPARE(%rsp), %rax
        .endif
.endm

.macro  COMPLETE_NUMBER form, field
        .ifc    \form, z
        movq    $0, \field(%rsp)
        .exitm
        .endif
        .ifc    \form, a
        mov     %rax, SPARE(%rsp)
        mov     DISPLACEMENT(%rsp), %rax
        sub     ROOT(%rsp), %rax
        add     %rax, \field(%rsp)
        mov     SPARE(%rsp), %rax
        .exitm
        .endif
        .ifc    \form, g
        movq    $16, \field(%rsp)
        .exitm
        .endif
        .ifnc   \form, v
        movq    $\form, \field(%rsp)
        .endif
.endm

.macro  PUT question, fault
        lea     -AREA(%rsp), %rsp
        .cfi_adjust_cfa_offset AREA
        push    AREA(%rsp)      /* with the next, a frame for those who follow frame pointers */
        .cfi_adjust_cfa_offset 8
        push    %rbp
        .cfi_adjust_cfa_offset 8
        .cfi_offset %rbp, -24 - AREA
        mov     %rsp, %rbp
        .cfi_def_cfa_register %rbp
        .irp    register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
        push    %\register
        .endr
        and     $-16, %rsp
        incq    slow_path_calls(%rip)
        lea     16(%rbp), %rdi
        call    \question
        .ifnb   \fault
        test    %al, %al
        jnz     9f
        lea     16(%rbp), %rdi
        mov     8(%rbp), %rsi
        mov     (%rbp), %rdx
        lea     \fault(%rip), %rax
        call    call_saving_vectors
        .endif
9:      lea     -SAVED_REGISTERS(%rbp), %rsp
        .irp    register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax, rbp
        pop     %\register
        .endr
        .cfi_def_cfa %rsp, 16 + AREA
        .cfi_restore %rbp
        add     $8 + AREA, %rsp
        .cfi_def_cfa_offset 8
        ret
.endm

.macro  SAVE_TWO
        mov     %rax, SPARE(%rsp)
        mov     %rcx, SPARE - 8(%rsp)
.endm

.macro  RESTORE_TWO
        mov     SPARE(%rsp), %rax
        mov     SPARE - 8(%rsp), %rcx
.endm

/* Turns the address in %rax into that of its entry. It changes %rcx. */
.macro  FIND_ENTRY
        shl     $64 - MSAFE_ADDRESS_BITS, %rax
        shr     $64 - MSAFE_ADDRESS_BITS + MSAFE_GRANULE_SHIFT, %rax
        movabs  $MSAFE_SHADOW_BASE, %rcx
        lea     (%rcx, %rax, 8), %rax
.endm

/* Bounds that were looked up before the entry was filled fail for the rest of their loop. */
.macro  ACCESS name, question, fault
        .p2align 4
        BEGIN   \name
        SAVE_TWO
        mov     ROOT(%rsp), %rax
        FIND_ENTRY
        mov     (%rax), %rax
        test    %rax, %rax
        jz      1f
        mov     ROOT(%rsp), %ecx
        add     %eax, %ecx
        movslq  %ecx, %rcx
        add     OFFSET(%rsp), %rcx
        sar     $32, %rax
        cmp     %rax, %rcx
        jb      2f
        neg     %rcx
        cmp     SIZE(%rsp), %rcx
        jb      2f
1:      RESTORE_TWO
        incq    slow_path_calls(%rip)
        ret
2:      RESTORE_TWO
        PUT     \question, \fault
        END     \name
.endm

        ACCESS  ask_read, question_read, fault_read
        ACCESS  ask_write, question_write, fault_write

/* A stray that has been lent its root's window is known already. */
        .p2align 4
        BEGIN   ask_escape
        SAVE_TWO
        mov     ROOT(%rsp), %rax
        mov     %rax, %rcx
        add     OFFSET(%rsp), %rcx
        mov     %rcx, SIZE(%rsp)
        xor     %rax, %rcx
        cmp     $MSAFE_GRANULE, %rcx
        jb      1f
        FIND_ENTRY
        mov     (%rax), %rax
        cmp     $MSAFE_LOWEST_TAG, %rax
        jae     1f
        mov     %rax, SPARE - 16(%rsp)
        mov     SIZE(%rsp), %rax
        FIND_ENTRY
        mov     (%rax), %rax
        cmp     %rax, SPARE - 16(%rsp)
        jne     1f
        RESTORE_TWO
        ret
1:      RESTORE_TWO
        PUT     question_escape
        END     ask_escape

        .p2align 4
        BEGIN   ask_bounds
        PUT     question_bounds
        END     ask_bounds

/* Only a suspect's value needs a note, or cancels one. */
        .p2align 4
        BEGIN   tell_move
        SAVE_TWO
        mov     moves_until_review@gottpoff(%rip), %rax
        decq    %fs:(%rax)
        js      1f
        mov     ROOT(%rsp), %rax
        FIND_ENTRY
        cmpq    $MSAFE_SUSPECT_ENTRY, (%rax)
        je      1f
        mov     ROOT(%rsp), %rax
        add     OFFSET(%rsp), %rax
        FIND_ENTRY
        cmpq    $MSAFE_SUSPECT_ENTRY, (%rax)
        je      1f
        RESTORE_TWO
        ret
1:      RESTORE_TWO
        PUT     question_move
        END     tell_move

/* Jumps unless the bytes of a copy at this field lie apart from every slot that has a note. */
.macro  IF_NOTED field, target
        mov     \field(%rsp), %rax
        cmp     noted_slots + 8(%rip), %rax
        jae     8f
        add     OFFSET(%rsp), %rax
        cmp     noted_slots(%rip), %rax
        ja      \target
8:
.endm

        .p2align 4
        BEGIN   tell_copy
        mov     %rax, SPARE(%rsp)
        IF_NOTED SOURCE, 1f
        IF_NOTED DESTINATION, 1f
        mov     SPARE(%rsp), %rax
        ret
1:      mov     SPARE(%rsp), %rax
        PUT     question_copy
        END     tell_copy

.macro  IN_FORMS name, common, source, offset, size, destination
        ENTRY   \name\source\offset\size\destination
        COMPLETE_PLACE \source, SOURCE
        .ifnb   \offset
        COMPLETE_NUMBER \offset, OFFSET
        .endif
        .ifnb   \size
        COMPLETE_NUMBER \size, SIZE
        .endif
        COMPLETE_PLACE \destination, DESTINATION
        jmp     \common
        END     \name\source\offset\size\destination
.endm

        .irpc   source, MSAFE_PLACE_FORMS
        IN_FORMS __msafe_ask_bounds_, ask_bounds, \source
        .irpc   destination, MSAFE_PLACE_FORMS
        IN_FORMS __msafe_tell_copy_, tell_copy, \source, , , \destination
        .endr
        .irpc   offset, MSAFE_OFFSET_FORMS
        IN_FORMS __msafe_ask_escape_, ask_escape, \source, \offset
        .irpc   size, MSAFE_SIZE_FORMS
        IN_FORMS __msafe_ask_read_, ask_read, \source, \offset, \size
        IN_FORMS __msafe_ask_write_, ask_write, \source, \offset, \size
        .endr
        .irpc   destination, MSAFE_PLACE_FORMS
        IN_FORMS __msafe_tell_move_, tell_move, \source, \offset, , \destination
        .endr
        .endr
        .endr

/* Has nothing to do while the thread-local `notes` is zero. */
.macro  WITH_NOTES name, compare, notes, question
        ENTRY   \name
        mov     %rax, SPARE(%rsp)
        mov     \notes@gottpoff(%rip), %rax
        \compare $0, %fs:(%rax)
        mov     SPARE(%rsp), %rax
        jne     1f
        ret
1:      PUT     \question
        END     \name
.endm

        WITH_NOTES __msafe_tell_entry, cmpq, call_note_count, question_entry
        WITH_NOTES __msafe_tell_call, cmpb, has_result_notes, question_call

.macro  PLAIN name, question, fault
        ENTRY   \name
        PUT     \question, \fault
        END     \name
.endm

        PLAIN   __msafe_ask_object, question_object, fault_object
        PLAIN   __msafe_ask_member, question_member, fault_member
        PLAIN   __msafe_ask_overlap, question_overlap, fault_overlap

        .section .note.GNU-stack, "", @progbits
