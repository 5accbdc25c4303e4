"""Masked loads and stores, gathers and scatters are judged lane by lane."""
import unittest
from pathlib import Path

from support import ToolTest

FEATURES = Path("/proc/cpuinfo").read_text().split()
PROGRAM = """
    #include <immintrin.h>
    #include <stdlib.h>
    static int on[64], indices[64];
    __attribute__((noinline)) int work(int *restrict data, unsigned mask) {
        int sum = 0;
        __m256i narrow_mask = _mm256_loadu_si256((void *)on), narrow = _mm256_loadu_si256((void *)indices);
        BODY; // FAULT
        return sum;
    }
    int main(int argc, char **argv) {
        int lanes = atoi(argv[1]);
        for (int i = 0; i < 64; i++) on[i] = -(i < lanes), indices[i] = i;
        return work(calloc(5, sizeof(int)), (1U << lanes) - 1);
    }
"""
LOOP = '_Pragma("clang loop vectorize(assume_safety)") for (int i = 0; i < 64; i++) if (on[i]) '


class Lanes(ToolTest):
    def judge(self, feature, bodies):
        """Each body is legal with five lanes on, and overflows with six."""
        if feature not in FEATURES:
            self.skipTest(f"the processor lacks {feature}")
        for body, intrinsic in bodies.items():
            with self.subTest(body):
                program = self.build(PROGRAM.replace("BODY", body), "-O2", f"-m{feature}")
                code = self.cc("-O2", f"-m{feature}", "-S", "-emit-llvm", "-o-", "program.c").stdout
                self.assertIn(f"@llvm.{intrinsic}", code)
                self.assert_clean(self.execute(program, "5"))
                self.assert_report(self.execute(program, "6"), "heap-buffer-overflow", "program.c")

    def test_avx2(self):
        self.judge("avx2", {
            "sum = _mm256_maskload_epi32(data, narrow_mask)[2]": "x86.avx2.maskload",
            "sum = _mm256_mask_i32gather_epi32(narrow, data, narrow, narrow_mask, 4)[1]": "x86.avx2.gather",
            LOOP + "sum += data[i]": "masked.load",
            LOOP + "data[i] = i": "masked.store"})

    def test_avx512(self):
        self.judge("avx512f", {
            "sum = _mm512_maskz_expandloadu_epi32(mask, data)[2]": "masked.expandload",
            "_mm512_mask_compressstoreu_epi32(data, mask, _mm512_set1_epi32(1))": "masked.compressstore",
            LOOP + "sum += data[indices[i]]": "masked.gather",
            LOOP + "data[indices[i]] = i": "masked.scatter"})


if __name__ == "__main__":
    unittest.main()
