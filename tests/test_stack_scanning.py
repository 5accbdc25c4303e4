"""Only a program that scans its stack gives up use-after-return checks, and only its scan is exempt."""
import unittest

from scenarios import ScenarioTest

USE_AFTER_RETURN = """
    APART void leak(void) {
        char local[16] = {0};
        kept = local;
    }
    APART int use(void) {
        leak();
        return *kept; // FAULT
    }
"""
SCAN = """
    void **bottom;
    APART void scan(void **from, void **to) {
        for (; from < to; from++) sink += *from == &sink;
    }
"""


class Detection(ScenarioTest):
    def test_a_frame_address_that_is_never_taken(self):
        self.is_reported("stack-use-after-return", USE_AFTER_RETURN + """
            void *where(void) { return __builtin_frame_address(0); }
            int main(void) { return use(); }""")

    def test_a_guard_against_deep_recursion(self):
        self.is_reported("stack-use-after-return", USE_AFTER_RETURN + """
            volatile uintptr_t limit;
            int main(void) { return (uintptr_t)__builtin_frame_address(0) < limit ? 1 : use(); }""")

    def test_an_ordinary_overflow_in_a_program_that_scans(self):
        self.is_reported("stack-buffer-overflow", """
            APART long word(const long *words, long at) { return words[at]; } // FAULT
            APART long ordinary(void) {
                long words[4] = {0};
                sink = 5;
                return word(words, sink) + peek((char *)words, 0);
            }
            int main(void) { return ordinary(); }""", options="stack_scanning=always")


class Collectors(ScenarioTest):
    def test_a_scan_may_start_at_saved_registers(self):
        for save in ("ucontext_t saved; getcontext(&saved);", "jmp_buf saved; if (setjmp(saved)) return;",
                     "void *saved[8] = {0};"):
            self.is_clean(SCAN + f"""
                APART void collect(void) {{
                    {save}
                    scan((void **)&saved, bottom);
                }}
                int main(void) {{
                    bottom = __builtin_frame_address(0);
                    collect();
                }}""")


class Option(ScenarioTest):
    def test_always_puts_locals_on_the_machine_stack(self):
        program = """
            APART int is_near(const char *pointer) {
                uintptr_t top;
                __asm__("mov %%rsp, %0" : "=r"(top));
                return (uintptr_t)pointer - top < 4096;
            }
            APART int test(void) {
                char local[16] = {0};
                return is_near(kept = local);
            }
            int main(void) { return test() != NEAR; }"""
        self.is_clean(program, "-DNEAR=1", options="stack_scanning=always")
        self.is_clean(program, "-DNEAR=0")

    def test_never_overrules_the_signs(self):
        self.is_reported("stack-use-after-return", USE_AFTER_RETURN + """
            int main(void) {
                __builtin_unwind_init();
                return use();
            }""", options="stack_scanning=never")


class Coroutines(ScenarioTest):
    def test_thousands_keep_their_locals_and_lose_them_on_return(self):
        self.is_reported("stack-use-after-return", """
            enum { COUNT = 3000, STACK = 16384 };
            ucontext_t scheduler, tasks[COUNT];
            APART void step(int id) {
                int mine[4] = {id};
                kept = (char *)mine;
                swapcontext(&tasks[id], &scheduler);
                kept = (char *)mine;
                if (*(int *)kept != id) exit(1);
            }
            void task(int id) { for (int i = 0; i < 3; i++) step(id); }
            int main(void) {
                for (int id = 0; id < COUNT; id++) {
                    getcontext(&tasks[id]);
                    tasks[id].uc_stack = (stack_t){.ss_sp = malloc(STACK), .ss_size = STACK};
                    tasks[id].uc_link = &scheduler;
                    makecontext(&tasks[id], (void (*)(void))task, 1, id);
                }
                for (int i = 0; i < 4 * COUNT; i++) swapcontext(&scheduler, &tasks[i % COUNT]);
                return *kept; // FAULT
            }""")


if __name__ == "__main__":
    unittest.main()
