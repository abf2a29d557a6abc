# shellcheck shell=sh
# Asks the compiler about an allocator, for driver/cause/remarks.c. Sourced by copy.sh, which has put
# the preprocessed files in $scratch/unit-N.i, and the main file as written in $scratch/text.c.
# shellcheck disable=SC2086,SC2154 # CC and the flags are lists of words.

# Prints "unset" or "return", a line number, a second one or 0, and the warning. gcc finds a variable
# that may be unset only when it optimises, and gives the line that declares it in a note.
compiler_warnings() {
    more=-Wconditional-uninitialized
    $CC -Werror $more -E - </dev/null >/dev/null || more=
    $CC $CFLAGS $ALLOCATOR_FLAGS $width_flags -O2 -g0 -fno-inline -fno-lto -fno-sanitize=all \
        $more -S -o /dev/null "$scratch/unit-1.i" 2>&1 | awk '
        function finish(other) { if (kind) print kind, line, other, text; kind = "" }
        !match($0, /:[0-9]+:[0-9]+: (warning|note): /) { next }
        { number = substr($0, RSTART + 1) + 0; words = substr($0, RSTART + RLENGTH); sub(/ \[-W.*/, "", words) }
        / note: / { if (kind == "unset" && /declared here|initialize the variable/) finish(number); next }
        { finish(0); line = number; text = words }
        /uninitialized\]$/ { kind = "unset" }
        /control reaches end|no return statement|does not return a value|with no value|should return a value/ { kind = "return" }
        END { finish(0) }'
}

# Prints "macro", a line of code, the line that defines a macro which that expands, and its name. Each
# definition gets a comment, and with -CC the preprocessor copies that to wherever it uses the macro.
macro_uses() {
    awk '/^[ \t]*#[ \t]*include/ { $0 = "" }
        match($0, /^[ \t]*#[ \t]*define[ \t]+[A-Za-z0-9_]+(\([^)]*\))?/) && substr($0, RLENGTH + 1, 1) != "(" {
            head = name = substr($0, 1, RLENGTH); rest = substr($0, RLENGTH + 1)
            sub(/\(.*/, "", name); sub(/.*[ \t]/, "", name)
            if (rest !~ /##/) $0 = head " /*@@" NR " " name "@@*/" rest
        }
        { print }' "$scratch/text.c" >"$scratch/marked.c"
    eval "$CC $CFLAGS $ALLOCATOR_FLAGS $flags" '-w -E -CC "$scratch/marked.c"' | awk '
        /^# [0-9]+ "/ { line = $2; next }
        { for (count = split($0, parts, "@@"); count > 2; count -= 2) print "macro", line, parts[count - 1] }
        { line++ }' | sort -u
}
