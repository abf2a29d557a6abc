#!/bin/sh
# Prints what the compiler has to say of the allocator, for driver/cause/diagnostics.c. Each line has
# a kind, a line number, a second one or 0, the file's name without its folder, a slash and some text.
# shellcheck disable=SC2086 # The width's flags are one word, or none.
set -u
. tools/lib.sh
. tools/build/units.sh
load_units

# warnings UNIT: kinds "unset" and "return", with the warning. gcc finds a variable that may be unset only when it
# optimises, and gives the line that declares it in a note. MMFLAGS may switch warnings off, so only
# the preprocessor gets them.
warnings() {
    compile_unit "$1" $MM_WIDTH_FLAGS -E -o "$MM_BUILD/diagnostics.i" 2>/dev/null
    eval "${CONFINE:-} $MM_COMPILE" $MM_WIDTH_FLAGS -O1 -g0 -fno-inline -fno-sanitize=all -fno-diagnostics-color \
        ${IS_CLANG:+-Wconditional-uninitialized} -S -o "$MM_BUILD/diagnostics.s" "$MM_BUILD/diagnostics.i" 2>&1 | awk '
        function finish(other) { if (kind) print kind, line, other, file "/" text; kind = "" }
        !match($0, /:[0-9]+:[0-9]+: (warning|note): /) { next }
        { number = substr($0, RSTART + 1) + 0; words = substr($0, RSTART + RLENGTH); sub(/ \[-W.*/, "", words) }
        / note: / { if (kind == "unset" && /declared here|initialize the variable/) finish(number); next }
        { finish(0); line = number; text = words; file = substr($0, 1, RSTART - 1); sub(/.*\//, "", file) }
        /uninitialized\]$/ { kind = "unset" }
        /control reaches end|no return statement|does not return a value|with no value|should return a value/ { kind = "return" }
        END { finish(0) }'
}

# Kind "macro", for those of MM, with the definition as the preprocessor lists it. Its line markers say where it is.
macros() {
    compile_unit mm $MM_WIDTH_FLAGS -E -dD 2>/dev/null | FILE=${MM##*/} awk '
        $1 == "#" && $2 ~ /^[0-9]+$/ {
            line = $2
            is_in_file = index($0, "\"" ENVIRON["FILE"] "\"") || index($0, "/" ENVIRON["FILE"] "\"")
            next
        }
        is_in_file && $1 == "#define" { print "macro", line, 0, ENVIRON["FILE"] "/" substr($0, length("#define ") + 1) }
        { line++ }'
}

# Only the search for a bug uses them, and that needs an instrumented form.
case $OTHER_FORMS in *instrumented*) ;; *) exit 0 ;; esac
for unit in $units; do warnings "$unit"; done
macros
