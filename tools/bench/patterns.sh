#!/bin/sh
# Usage: patterns.sh FOLDER
# Writes traces on which an allocator with runs, or with a short search, can fall far behind best fit.
mkdir -p "$1" && FOLDER=$1 awk '
function start(name) { close(out); out = ENVIRON["FOLDER"] "/" name ".rep"; ids = 0 }
function allocate(size) { print "a", ids, size >out; return ids++ }
function release(id) { print "f", id >out }

# The same numbers in every awk: the generator of Park and Miller.
function random_below(bound) { seed = seed * 16807 % 2147483647; return seed % bound }

BEGIN {
    seed = 1

    # A few blocks of one size survive, and then another size is wanted.
    start("two-sizes")
    for (i = 0; i < 44000; i++) allocate(256)
    for (i = 0; i < 44000; i++) if (i % 16) release(i)
    for (i = 0; i < 50000; i++) allocate(200)

    # The same for each small size in turn, with survivors at random.
    start("many-sizes")
    for (size = 320; size >= 16; size -= 8) {
        first = ids
        for (i = 0; i < 600000 / size; i++) allocate(size)
        for (i = first; i < ids; i++) if (random_below(20)) release(i)
    }

    # The holes that fit lie behind others, of the same bin, that are too small. Those are freed both
    # first and last, so some are in front whichever way the list is built.
    start("hidden-fit")
    for (i = 0; i < 232; i++) { allocate(i >= 16 && i < 216 ? 80000 : 66000); allocate(400 + i % 3 * 8) }
    for (i = 0; i < 232; i++) release(2 * i)
    for (i = 0; i < 200; i++) allocate(80000)

    # The same with holes so small that the search ends before it finds them.
    start("deep-fit")
    for (i = 0; i < 1020; i++) { allocate(i >= 20 && i < 1000 ? 1200 : 1160); allocate(400 + i % 3 * 8) }
    for (i = 0; i < 1020; i++) release(2 * i)
    for (i = 0; i < 980; i++) allocate(1200)

    # Survivors that touch, so that their runs cannot be dissolved.
    start("neighbours-survive")
    for (i = 0; i < 40000; i++) allocate(96)
    for (i = 0; i < 40000; i++) if (i % 32 >= 2) release(i)
    for (i = 0; i < 9000; i++) allocate(400)

    start("many-survive")
    for (i = 0; i < 16000; i++) allocate(256)
    for (i = 0; i < 16000; i++) if (random_below(10) >= 4) release(i)
    for (i = 0; i < 12000; i++) allocate(200)

    # Blocks die at random, while the size in use changes 20 times.
    start("changing-size")
    for (i = 0; i < 100000; i++) {
        if (i % 5000 == 0) size = 16 + 8 * random_below(38)
        place = i < 5000 ? i : random_below(5000)
        if (i >= 5000) release(live[place])
        live[place] = allocate(size)
    }

    start("all-grow")
    for (i = 0; i < 2000; i++) allocate(16)
    for (size = 56; size <= 1000; size += 40)
        for (i = 0; i < 2000; i++) print "r", i, size >out
}'
