/* audit_test.c - The parent refuses a record that the trace or the addresses contradict. */
#include <stddef.h>

#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/audit.h"
#include "driver/run/outcome.h"
#include "driver/run/run.h"
#include "tests/unit/unit.h"

static void a_heap_size_must_hold_the_blocks(void)
{
    static const struct {
        const char *title;
        size_t offsets[3], heap_bytes;
        enum fault fault;
    } rows[] = {
        {"true", {16, 128, 0}, 328, FAULT_NONE},
        {"less than the peak", {0, 0, 0}, 200, FAULT_RECORD},
        {"less than the last block's end", {16, 128, 0}, 320, FAULT_RECORD},
        {"addresses that are changed to fit", {0, 96, 0}, 304, FAULT_RECORD},
    };
    struct trace trace = trace_of("a 0 100, a 1 200, f 0");
    const struct run run = {
        .trace = &trace, .setting.max_heap = 1 << 20, .is_confined = true, .untimed = true};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].title);
        struct outcome outcome = {.heap_bytes = rows[i].heap_bytes, .peak_bytes = 9999};
        audit(&run, rows[i].offsets, &outcome);
        CHECK_NUMBER(outcome.fault, rows[i].fault);
        CHECK(outcome.fault || outcome.peak_bytes == 300);
    }
    trace_free(&trace);
}

const struct unit_test unit_tests[] = {
    TEST(a_heap_size_must_hold_the_blocks),
    {0},
};
