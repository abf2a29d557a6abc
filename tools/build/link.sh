#!/bin/sh
# Usage: link.sh KIT OUT FILE.c FLAGS [MAIN.o]
# Builds the program OUT from a kit (the driver's objects, from `make kit`) and one allocator.
#
# File times cannot say whether OUT is current: `mv old.c mm.c` keeps the old time. So this compares
# a checksum of the preprocessed allocator and of every setting, and does nothing if it is the same.
# With ONE_OFF set it always builds, says nothing, and leaves the kit as it is.
# shellcheck disable=SC2086 # CC and the flags are lists of words.
set -u
# shellcheck source=tools/lib.sh
. tools/lib.sh
kit=$1 out=$2 file=$3 flags=$4 main=${5:-$1/mdriver.o}
# shellcheck source=/dev/null
. "$kit/settings.sh"
make_scratch

compile() {
    sh tools/build/compile.sh "$kit" "$file" "$flags" "$@"
}

# The inputs, and the program that they made: another build may have replaced it since.
fingerprint() {
    printf '%s\n' "$inputs"
    cksum 2>/dev/null <"$out"
}

if [ -z "${ONE_OFF:-}" ]; then
    inputs=$({
        printf '%s\n' "$PWD" "$out" "$file" "$flags"
        cat "$kit/settings.sh" "$main" "$kit"/lib/*.o tools/build/binding.c "$file"
        compile -E -P
    } 2>/dev/null | cksum)
    [ ! -f "$out" ] || [ "$(fingerprint)" != "$(cat "$kit/stamp" 2>/dev/null)" ] || exit 0
    printf '%s\n' "$CC $file${flags:+ $flags} -> $out"
fi

# After a failed build, no program is better than one that scores the previous allocator.
rm -f "$out"
compile -c -o "$scratch/mm.o" || exit 1
symbols -g "$scratch/mm.o" | awk '$1 != "U" && $1 != "w" { print $2 }' >"$scratch/defined"

for name in mm_init mm_malloc mm_free mm_realloc; do
    grep -qx $name "$scratch/defined" && continue
    printf '%s\n' "$file: error: it does not define $name" >&2
    ! grep -qx malloc "$scratch/defined" ||
        echo "It defines malloc instead. If it was written for PKU's lab, add COURSE=pku." >&2
    exit 1
done

{
    printf '#define BUILD_SOURCE %s\n' "$(c_quote "$file")"
    printf '#define BUILD_FLAGS %s\n' "$(c_quote "$flags")"
    printf '#define BUILD_ROOT %s\n' "$(c_quote "$PWD")"
    printf '#define BUILD_EMULATOR %s\n' "$(c_quote "$EMULATOR")"
    sed -n -e 's/^mm_calloc$/#define DEFINES_&/p' -e 's/^mm_checkheap$/#define DEFINES_&/p' \
        -e 's/^team$/#define DEFINES_&/p' "$scratch/defined"
} >"$scratch/binding.h"
$CC $CFLAGS -I"$scratch" -c -o "$scratch/binding.o" tools/build/binding.c || exit 1

# A global of the allocator's may have a name that the driver defines, or takes from libc. Compile
# again with those few renamed, and each side keeps its own.
renames=$(symbols -g "$main" "$kit"/lib/*.o "$scratch/binding.o" | awk '
    NR == FNR { defined[$1]; next }
    $2 in defined && $2 ~ /^[A-Za-z][A-Za-z0-9_]*$/ && !seen[$2]++ &&
        $2 !~ /^(team|mm_(init|malloc|free|realloc|calloc|checkheap))$/ {
        printf "-D%s=%s_in_mm ", $2, $2
    }' "$scratch/defined" -)
[ -z "$renames" ] || compile -w $renames -c -o "$scratch/mm.o" || exit 1

$CC $CFLAGS -o "$scratch/program" "$main" "$kit"/lib/*.o "$scratch/binding.o" "$scratch/mm.o" \
    $LDFLAGS -lm || exit 1
write_whole "$out" <"$scratch/program"
chmod +x "$out"
[ -z "${ONE_OFF:-}" ] || exit 0

fingerprint >"$kit/stamp"
if [ -n "$EMULATOR" ]; then
    echo "This machine cannot run $out by itself. Use: $EMULATOR ./$out (package: qemu-user)"
fi
