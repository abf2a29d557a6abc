# shellcheck shell=sh disable=SC2154,SC2086
# What the two files of cause tests share.

textbook=tests/fixtures/textbook.c
lists=1

# is_named FILE WORD: in the JSON in $tmp/out, one of the cause's lines has that word in a comment.
is_named() {
    for line in $(each_trace 'error.cause.places.*.line' || true); do
        if sed -n "${line}p" "$1" | grep -Eq "/\*.* $2[ :]"; then return 0; fi
    done
    fail "$2 was not named"
}

names_each() {
    needs_watcher
    for bug; do
        build $textbook "-DBUG_$bug -DLISTS=$lists -w -fno-sanitize=all"
        drive 1 --json --strict -c ar-bal.rep ${more_traces:-}
        is_named $textbook "$bug"
    done
}
