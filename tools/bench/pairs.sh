#!/bin/sh
# Usage: pairs.sh FOLDER SIZE...
# Writes the binary pattern for each two of these sizes, in both orders: they come by turns, the larger ones
# die, and then as many blocks of their sum are wanted.
folder=$1
shift
mkdir -p "$folder" && FOLDER=$folder awk -v list="$*" 'BEGIN {
    count = split(list, sizes, " ")
    for (a = 1; a <= count; a++) {
        for (b = 1; b <= count; b++) {
            if (a == b) continue
            first = sizes[a] + 0; second = sizes[b] + 0
            pairs = first + second < 1000 ? 2000 : 400
            out = ENVIRON["FOLDER"] "/pairs-" first "-" second ".rep"
            for (i = 0; i < pairs; i++) print "a", 2 * i, first "\na", 2 * i + 1, second >out
            for (i = 0; i < pairs; i++) print "f", 2 * i + (second > first) >out
            for (i = 0; i < pairs; i++) print "a", 2 * pairs + i, first + second >out
            close(out)
        }
    }
}'
