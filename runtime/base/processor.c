/* runtime/base/processor.c: asks the processor itself, since the runtime may start before libc and libgcc. */
#include "runtime/base/processor.h"

#include <cpuid.h>
#include <immintrin.h>

enum { BASIC_FEATURES = 1, EXTENDED_FEATURES = 7 }; /* leaves of cpuid */
enum { SAVES_XMM_AND_YMM = 6 };                     /* what the kernel must do on a switch of threads */

bool processor_has_avx2;
int processor_has_xsave;

__attribute__((target("xsave"))) void processor_examine(void) {
    const unsigned needed = bit_OSXSAVE | bit_AVX | bit_POPCNT;
    unsigned eax, ebx, ecx, edx;
    __cpuid(BASIC_FEATURES, eax, ebx, ecx, edx);
    processor_has_xsave = (ecx & bit_OSXSAVE) != 0;
    if ((ecx & needed) != needed || (_xgetbv(0) & SAVES_XMM_AND_YMM) != SAVES_XMM_AND_YMM) return;
    __cpuid_count(EXTENDED_FEATURES, 0, eax, ebx, ecx, edx);
    processor_has_avx2 = ebx & bit_AVX2;
}
