#!/bin/sh
# Usage: binary.sh FOLDER STEP
# Writes the binary pattern at other sizes: small ones from 16 to 300, every STEP, and large ones 6 to
# 10 times that. Of the sizes up to 40, where rounding costs most, it writes all.
mkdir -p "$1" && FOLDER=$1 awk -v step="$2" 'BEGIN {
    pairs = 2000
    for (small = 16; small <= 300; small += small < 40 ? 1 : step) {
        for (times = 6; times <= 10; times += small < 20 ? 0.5 : 2) {
            large = int(small * times)
            out = ENVIRON["FOLDER"] "/binary-" small "-" large ".rep"
            for (i = 0; i < pairs; i++) print "a", 2 * i, small "\na", 2 * i + 1, large >out
            for (i = 0; i < pairs; i++) print "f", 2 * i + 1 >out
            for (i = 0; i < pairs; i++) print "a", 2 * pairs + i, small + large >out
            close(out)
        }
    }
}'
