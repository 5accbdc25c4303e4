/* static/paths/decoder.h: what the files that decode a function share. */
#ifndef MSAFE_PATHS_DECODER_H
#define MSAFE_PATHS_DECODER_H

#include "static/paths/code.h"

typedef struct {
    Code *code;
    const Flow *flow;
    Arena arena; /* for the decoding alone */
    Map slots;   /* from values, and from branches that count rounds; each is one more than the slot */
    Slot next_slot, slot_count;
    LIST(Order) orders;
    LIST(Datum) constants;
    LIST(Edge *) edges; /* whose targets are still indices of blocks */
    Site *site;         /* of the current instruction */
    bool unsupported;   /* it has an operand that the search does not know */
} Decoder;

static inline const Lanes *lanes_of(const Decoder *decoder, Value value) {
    return code_lanes(decoder->code, LLVMTypeOf(value));
}

/* The first of a value's slots. */
Slot decoder_slot(Decoder *decoder, Value value);
Slot decoder_constant(Decoder *decoder, Datum datum);

static inline Slot operand_slot(Decoder *decoder, Value user, unsigned index) {
    return decoder_slot(decoder, operand(user, index));
}

/* Returns the result's slot, which is a new one if the order has NO_SLOT. */
Slot decoder_emit(Decoder *decoder, Order order);

#define EMIT(decoder, ...) decoder_emit(decoder, (Order){__VA_ARGS__})

/* Each of these emits the orders of an instruction. */
void decode_guess(Decoder *decoder, Value at);
void decode_copy(Decoder *decoder, Value at, Value source);
void decode_lanewise(Decoder *decoder, Value at, Order order, unsigned operands);
void decode_computation(Decoder *decoder, Value at); /* all but calls and terminators */
void decode_call(Decoder *decoder, Value call);

#endif
