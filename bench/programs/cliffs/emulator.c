/* bench/programs/cliffs/emulator.c: an emulator runs one instruction a call. Its registers lie in one
 * structure with its 64 KB of memory, and each of its 64 opcodes has accesses of its own. */
#include "bench/programs/support.h"

#include <stdlib.h>

enum { STEPS = 30000000, OPCODES = 64, DATA = 0x4000 };

typedef struct {
    uint8_t ram[1 << 16];
    uint16_t counter, cursor;
    uint8_t accumulator, index;
} Machine;

#define OPCODE(code)                                                                                  \
    case code:                                                                                        \
        machine->accumulator ^= machine->ram[(uint16_t)(machine->index + machine->counter * (code))]; \
        machine->ram[DATA | machine->cursor++] = machine->accumulator + (code);                       \
        machine->index -= (code);                                                                     \
        break;
#define FOUR_OPCODES(first) OPCODE(first) OPCODE((first) + 1) OPCODE((first) + 2) OPCODE((first) + 3)
#define EIGHT_OPCODES(first) FOUR_OPCODES(first) FOUR_OPCODES((first) + 4)
#define SIXTEEN_OPCODES(first) EIGHT_OPCODES(first) EIGHT_OPCODES((first) + 8)

__attribute__((noinline)) void execute(Machine *machine) {
    switch (machine->ram[machine->counter++ % OPCODES]) {
        SIXTEEN_OPCODES(0)
        SIXTEEN_OPCODES(16)
        SIXTEEN_OPCODES(32)
        SIXTEEN_OPCODES(48)
    default: fail("the opcode exists");
    }
}

int main(int argc, char **argv) {
    Machine *machine = allocated(calloc(1, sizeof *machine));
    for (int address = 0; address < OPCODES; address++) machine->ram[address] = address * 27 % OPCODES;
    for (long left = (long)STEPS * requested_scale(argc, argv); left > 0; left--) execute(machine);
    print_digest("memory", mix_bytes(0, machine->ram, sizeof machine->ram));
    free(machine);
    return 0;
}
