/*
 * random_calls.c - Runs the model on SEEDS seeded scripts. In every second one mem_sbrk fails at
 * random.
 */
#include "driver/base/random.h"
#include "expect.h"
#include "model.h"

#define STEPS 400

int main(int argc, char **argv)
{
    EXPECT(argc == 2);
    for (uint64_t seed = strtoul(argv[1], NULL, 10); seed > 0; seed--) {
        uint8_t script[1 + 4 * STEPS] = {(uint8_t)seed};
        uint64_t state = seed;
        for (size_t i = 1; i < sizeof script; i++) {
            script[i] = (uint8_t)random_next(&state);
            if (i % 4 == 3 && seed % 4 < 2)
                script[i] &= 0xcc; /* few sizes, so that each gets common */
        }
        EXPECT(model_run(script, sizeof script) > STEPS);
    }
    return 0;
}
