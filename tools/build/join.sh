# shellcheck shell=sh
# Joins an allocator's objects, $scratch/mm-N.o, and the kit in $kit into a program. Sourced by link.sh
# and copy.sh, after the kit's settings.sh.
# shellcheck disable=SC2086,SC2154 # CC and the flags are lists of words.

# Lists the names that the objects define in $scratch/defined, and those that they use in `used`.
list_symbols() {
    : >"$scratch/used"
    symbols -g "$scratch"/mm-*.o | USED=$scratch/used awk '
        $1 == "U" || $1 == "w" { print $2 >ENVIRON["USED"]; next }
        { print $2 }' >"$scratch/defined"
}

# fact NAME VALUE: adds a field of `struct build`, as C.
fact() {
    facts="${facts:-} .$1 = $2,"
}

# compile_binding WIDTH: compiles the binding. $scratch/binding.h must hold what the facts refer to.
compile_binding() {
    fact source "$(c_quote "$file")"
    fact emulator "\"$EMULATOR\""
    {
        printf '#define BUILD_FACTS %s\n' "$facts"
        [ "$1" != narrow ] || echo '#define NARROW'
        sed -E -n 's/^(mm_realloc|mm_calloc|mm_checkheap|mm_check_exposed|team)$/#define DEFINES_&/p' "$scratch/defined"
    } >>"$scratch/binding.h"
    $CC $CFLAGS -w -g0 -include config.h -I"$scratch" -c -o "$scratch/binding.o" "$DRIVER_FOLDER/bind/binding.c"
}

# compile_part NAME ARGUMENT...: makes $scratch/NAME.o from driver/bind. It is the same for every
# allocator, so the kit keeps it, if that can be written to.
compile_part() {
    part=$1
    shift
    kept=$kit/$part-$({ echo "$@" && cat "$DRIVER_FOLDER"/bind/* "$kit"/lib/*.o; } | cksum | tr ' ' -).o
    ! cp "$kept" "$scratch/$part.o" 2>/dev/null || return 0
    $CC $CFLAGS -g0 -fno-sanitize=all -D_GNU_SOURCE -include config.h "$@" -c -o "$scratch/$part.o" \
        "$DRIVER_FOLDER/bind/$part.c" || return
    (write_whole "$kept" <"$scratch/$part.o") 2>/dev/null || true
}

# Relabels the x32 objects as 64-bit ones, and sends some of their calls to narrow.c.
make_narrow_linkable() {
    redirections=$(sed -n '/takes the names/,$ s/.*narrow_\([a-z_]*\)[(;].*/--redefine-sym \1=narrow_\1/p' "$DRIVER_FOLDER/bind/narrow.h")
    for object in "$scratch"/mm-*.o; do
        # The sanitizer's constructor would run before there is a low stack.
        objcopy -O elf64-x86-64 -R '.init_array.0*' $redirections "$object" || return
    done
    compile_part narrow
}

# join_program WIDTH ARGUMENT...: makes $scratch/program. The arguments go to the linker.
join_program() {
    width=$1
    shift
    if [ "$width" = narrow ]; then
        make_narrow_linkable || return
        set -- "$@" -no-pie "$scratch/narrow.o"
    fi
    $CC $CFLAGS -o "$scratch/program" "$@" "$kit"/lib/*.o "$scratch/binding.o" "$scratch"/mm-*.o \
        $LDFLAGS -lm || return
    # On a Mac the debugging information stays in the objects, which are about to go.
    [ -z "$SYMBOL_PREFIX" ] || ! has dsymutil || dsymutil "$scratch/program" >/dev/null 2>&1 || true
}
