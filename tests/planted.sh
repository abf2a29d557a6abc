# shellcheck shell=sh disable=SC2034,SC2154,SC2086
# For the tests that plant a bug in the textbook's allocator, and look for its line.

textbook=tests/fixtures/textbook.c

# is_named FILE WORD: in the JSON in $tmp/out, a place is within 2 lines of a comment with that word.
is_named() {
    for line in $(each_trace 'error.cause.places.*.line' || true); do
        if sed -n "$((line - 2)),$((line + 2))p" "$1" | grep -Eq "/\*.* $2[ :]"; then return 0; fi
    done
    fail "$2 was not named"
}

# finds BUG SURE PATTERN [TRACE [FLAGS]]: the planted bug's line, `sure`, and the words.
finds() {
    needs_instrumentation
    skip_forms=ilp32%
    build $textbook "-DBUG_$1 -w -fno-sanitize=all ${5:-}"
    drive 1 --json --strict -c "${4:-ar-bal.rep}"
    is_named $textbook "$1"
    equal "$1 $(each_trace error.cause.sure)" "$1 $2"
    each_trace error.cause.message >"$tmp/message"
    has_line "$tmp/message" "$3"
}
