# shellcheck shell=sh disable=SC2154,SC2164
# What the tests of `make grade` share. Sourced, not run.

# hands_in PATH: an allocator that no other student has.
hands_in() {
    mkdir -p "$(dirname "$1")"
    { cat "$root/variants/naive.c" && echo "int own(void) { return $(echo "$PWD/$1" | cksum | cut -c 1-8); }"; } >"$1"
}

new_class() {
    needs_native
    mkdir "$tmp/class" "$tmp/suite"
    awk 'BEGIN { for (i = 0; i < 300; i++) print "a", i, 792 }' >"$tmp/suite/only.rep"
    cd "$tmp/class"
}

# grade_class [SETTING=VALUE...]
# shellcheck disable=SC2120
grade_class() {
    cd "$root"
    run 0 make_here grade MMS="$tmp/class" TRACES="$tmp/suite" CSV="$tmp/out.csv" FEEDBACK="$tmp/feedback" "$@"
}

row() {
    has_line "$tmp/out.csv" "^\"$1\",$2"
}
