/* inflate.c - Undoes the compression of a zip file's member, as RFC 1951 describes it. */
#include "tools/grade/results/roster.h"

#define LONGEST_CODE 15
#define LITERALS 288 /* bytes, the end of a block, and lengths */
#define DISTANCES 32
#define END_OF_BLOCK 256

struct inflater {
    const unsigned char *in;
    size_t in_size, bits_read; /* Past the end, it reads zeros. */
    unsigned char *out;
    size_t out_size, written;
};

/* Codes are given out in order of their length, and then of their symbol. */
struct code_table {
    uint16_t count[LONGEST_CODE + 1];
    uint16_t symbols[LITERALS];
};

static size_t take_bits(struct inflater *state, size_t count)
{
    size_t value = 0;
    for (size_t i = 0; i < count; i++, state->bits_read++)
        if (state->bits_read / 8 < state->in_size)
            value |= (size_t)(state->in[state->bits_read / 8] >> state->bits_read % 8 & 1) << i;
    return value;
}

static struct code_table table_for(const unsigned char *lengths, size_t count)
{
    struct code_table table = {0};
    for (size_t length = 1, used = 0; length <= LONGEST_CODE; length++) {
        for (size_t symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] == length) {
                table.symbols[used++] = (uint16_t)symbol;
                table.count[length]++;
            }
        }
    }
    return table;
}

/* Returns SIZE_MAX for bits that are no code. */
static size_t take_symbol(struct inflater *state, const struct code_table *table)
{
    for (size_t length = 1, rank = 0, shorter = 0; length <= LONGEST_CODE; length++) {
        rank = 2 * rank + take_bits(state, 1);
        if (rank < table->count[length])
            return table->symbols[shorter + rank];
        rank -= table->count[length];
        shorter += table->count[length];
    }
    return SIZE_MAX;
}

/* A length or a distance, less its least value. After each `group` symbols, the range doubles. */
static size_t take_amount(struct inflater *state, size_t symbol, size_t group)
{
    const size_t extra = symbol < group ? 0 : symbol / group - 1;
    return symbol < group ? symbol : ((group + symbol % group) << extra) + take_bits(state, extra);
}

static bool copy_coded(struct inflater *state, const unsigned char *lengths, size_t literal_count,
                       size_t distance_count)
{
    const struct code_table literals = table_for(lengths, literal_count),
                            distances = table_for(lengths + literal_count, distance_count);
    for (size_t symbol; (symbol = take_symbol(state, &literals)) != END_OF_BLOCK;) {
        if (symbol > 285 || state->written == state->out_size)
            return false;
        if (symbol < END_OF_BLOCK) {
            state->out[state->written++] = (unsigned char)symbol;
            continue;
        }
        size_t length = symbol == 285 ? 258 : 3 + take_amount(state, symbol - 257, 4);
        symbol = take_symbol(state, &distances);
        const size_t distance = symbol < 30 ? 1 + take_amount(state, symbol, 2) : SIZE_MAX;
        if (distance > state->written || length > state->out_size - state->written)
            return false;
        for (; length; length--, state->written++)
            state->out[state->written] = state->out[state->written - distance];
    }
    return true;
}

static bool copy_stored(struct inflater *state)
{
    state->bits_read = (state->bits_read + 7) / 8 * 8;
    size_t length = take_bits(state, 16);
    if ((take_bits(state, 16) ^ length) != 0xffff || length > state->out_size - state->written)
        return false;
    while (length--)
        state->out[state->written++] = (unsigned char)take_bits(state, 8);
    return true;
}

static bool copy_fixed(struct inflater *state)
{
    unsigned char lengths[LITERALS + DISTANCES];
    memset(lengths, 8, LITERALS);
    memset(lengths + 144, 9, 256 - 144);
    memset(lengths + 256, 7, 280 - 256);
    memset(lengths + LITERALS, 5, DISTANCES);
    return copy_coded(state, lengths, LITERALS, DISTANCES);
}

/* The block starts with the lengths of its codes, which are coded in turn. */
static bool copy_dynamic(struct inflater *state)
{
    static const unsigned char order[] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                          11, 4,  12, 3, 13, 2, 14, 1, 15};
    unsigned char lengths[LITERALS + DISTANCES] = {0};
    const size_t literals = 257 + take_bits(state, 5), total = literals + 1 + take_bits(state, 5);
    for (size_t i = 0, count = 4 + take_bits(state, 4); i < count; i++)
        lengths[order[i]] = (unsigned char)take_bits(state, 3);
    const struct code_table table = table_for(lengths, sizeof order);
    for (size_t i = 0, repeats; i < total; i += repeats) {
        const size_t symbol = take_symbol(state, &table);
        repeats = symbol < 16    ? 1
                  : symbol == 18 ? 11 + take_bits(state, 7)
                                 : 3 + take_bits(state, symbol == 16 ? 2 : 3);
        if (symbol > 18 || (symbol == 16 && !i) || repeats > total - i)
            return false;
        memset(lengths + i, symbol < 16 ? (int)symbol : symbol == 16 ? lengths[i - 1] : 0, repeats);
    }
    return copy_coded(state, lengths, literals, total - literals);
}

bool inflate_bytes(const unsigned char *in, size_t in_size, unsigned char *out, size_t out_size)
{
    static bool (*const kinds[])(struct inflater *) = {copy_stored, copy_fixed, copy_dynamic};
    struct inflater state = {.in = in, .in_size = in_size, .out = out, .out_size = out_size};
    for (bool is_last = false; !is_last;) {
        is_last = take_bits(&state, 1);
        const size_t kind = take_bits(&state, 2);
        if (kind == 3 || !kinds[kind](&state) || state.bits_read > 8 * in_size)
            return false;
    }
    return state.written == out_size;
}
