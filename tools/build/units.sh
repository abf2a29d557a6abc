# shellcheck shell=sh
# The allocator's source files, and how to compile one. Each is a unit: mm for the file in MM, then
# mm2, mm3... for those in MMSRCS and COURSE_HELPERS. Sourced after tools/lib.sh, with
# the variables that make exports.

folder_of() {
    case $1 in
    */*) printf '%s/\n' "${1%/*}" ;;
    *) echo ./ ;;
    esac
}

# A name in MMSRCS may be relative to the folder of MM.
list_own_sources() {
    printf '%s\n' "$MM"
    [ -z "$MMSRCS" ] || words "$MMSRCS" | while IFS= read -r source; do
        [ -f "$source" ] || [ ! -f "$(folder_of "$MM")$source" ] || source=$(folder_of "$MM")$source
        printf '%s\n' "$source"
    done
}

# A file in MMSRCS replaces the course's helper of that name.
list_sources() {
    list_own_sources
    for helper in $COURSE_HELPERS; do
        list_own_sources | sed 's|.*/||' | grep -qxF "$helper" || echo "$COURSE_HEADERS/$helper"
    done
}

# is_helper UNIT
is_helper() {
    [ -n "$COURSE_HELPERS" ] && [ "$(folder_of "$(source_of "$1")")" = "$COURSE_HEADERS/" ]
}

list_units() {
    [ -n "$MMSRCS$COURSE_HELPERS" ] || { echo mm && return; }
    list_sources | awk '{ print "mm" (NR > 1 ? NR : "") }'
}

# source_of UNIT
source_of() {
    [ "$1" != mm ] || { printf '%s\n' "$MM" && return; }
    list_sources | sed -n "${1#mm}p"
}

# has_other FOLDER/ HEADER: is there a header of that name, which differs from the course's?
has_other() {
    [ -f "$1$2" ] && ! cmp -s -- "$1$2" "${COURSE_HEADERS:-.}/$2"
}

# Prints UTF-16LE or UTF-16BE, or else nothing. The rule is that of driver/base/unicode.c.
wide_encoding_of() {
    case $(od -An -N2 -tx1 <"$1" | tr -d ' ') in
    0000) ;;
    fffe | ??00) echo UTF-16LE ;;
    feff | 00??) echo UTF-16BE ;;
    esac
}

# Prints a file as a compiler can read it: not in UTF-16, and with no byte-order mark.
plain_text() {
    encoding=$(wide_encoding_of "$1")
    if [ -n "$encoding" ]; then iconv -c -f "$encoding" -t UTF-8; else cat; fi <"$1" | sed "1s/^$(printf '\357\273\277')//"
}

# compiled_file UNIT: the file that the compiler is given.
#
# An allocator must see the course's memlib.h and config.h, as in a grader. But a compiler looks beside
# the source file first. So if other such headers lie there, it is given a copy of the file. So it is
# if the file is in UTF-16, or has a name such as mm.c.best.
compiled_file() {
    file=$(source_of "$1")
    beside=$(folder_of "$file")
    if has_other "$beside" memlib.h || has_other "$beside" config.h || [ "${file%.c}" = "$file" ] ||
        [ -n "$(wide_encoding_of "$file" 2>/dev/null)" ]; then
        file=$MM_BUILD/$1.copy/mm.c
    fi
    case $file in -* | @*) file=./$file ;; esac
    printf '%s\n' "$file"
}

# copy_source FILE: prints it, marked so that messages and gdb name the original.
copy_source() {
    case $COMMON_FLAGS in
    *-g3*) printf '#line 1 "<make debug>"\n# 1 %s 1\n' "$(c_quote "$1")" ;; # gdb needs this to find its macros.
    *) printf '#line 1 %s\n' "$(c_quote "$1")" ;;
    esac
    plain_text "$1"
}

# Fills MM_BUILD with what compile_unit needs. Sets $units, and $needed_flags for this allocator.
prepare_units() {
    mkdir -p "$MM_BUILD" || exit 2
    units=$(list_units) needed_flags=
    for unit in $units; do
        source=$(source_of "$unit")
        [ -f "$source" ] && [ -r "$source" ] || die "$source: no such allocator file"
        has iconv || [ -z "$(wide_encoding_of "$source")" ] || die "$source is in UTF-16. Save it as UTF-8."
        compiled_file "$unit" >"$MM_BUILD/$unit.path"
        read -r compiled <"$MM_BUILD/$unit.path"
        beside=$(folder_of "$source")
        [ "$beside${CONFINE:-}" = ./ ] || add_needed_flags -idirafter "$(shell_word "$beside")"
        [ "$compiled" = "$MM_BUILD/$unit.copy/mm.c" ] || continue
        rm -rf "$MM_BUILD/$unit.copy"
        mkdir "$MM_BUILD/$unit.copy"
        copy_source "$source" >"$compiled"
        ! has_other "$beside" mm.h || copy_source "${beside}mm.h" >"$MM_BUILD/$unit.copy/mm.h"
    done
    [ "$units" = mm ] || add_needed_flags -fcommon # Old code defines a variable in a header that two files include.
}

add_needed_flags() {
    needed_flags="$needed_flags${needed_flags:+ }$*"
}

# The same variables, from what examine.sh has left in MM_BUILD.
load_units() {
    units=$(list_units)
    IFS= read -r needed_flags <"$MM_BUILD/flags"
}

# run_compiler ARGUMENT...: with the allocator's flags. They are shell words, as in a Makefile's recipe.
# For a stranger's file, CONFINE is the program of tools/grade/confine.c.
run_compiler() {
    eval "${CONFINE:-} $MM_COMPILE $needed_flags $MMFLAGS" '"$@"'
}

# compile_unit UNIT ARGUMENT...
compile_unit() {
    IFS= read -r compiled <"$MM_BUILD/$1.path"
    shift
    run_compiler "$@" "$compiled"
}

# compile_units FOLDER ARGUMENT...: makes FOLDER/UNIT.o for each.
compile_units() {
    objects=$1
    shift
    mkdir -p "$objects"
    for unit in $units; do compile_unit "$unit" "$@" -c -o "$objects/$unit.o" || return; done
}

# width_of FORM, and instrumentation_of FORM: the flags that set a form of the allocator apart. See form.sh.
width_of() {
    case $1 in ilp32*) echo "$ILP32_FLAGS" ;; *) echo "$MM_WIDTH_FLAGS" ;; esac
}

instrumentation_of() {
    case $1 in *instrumented) echo "$INSTRUMENT_FLAGS -DINSTRUMENTED" ;; esac
}

# compile_form FORM FOLDER ARGUMENT...
compile_form() {
    form_flags="$(width_of "$1") $(instrumentation_of "$1")"
    shift
    # shellcheck disable=SC2086 # a list of words
    compile_units "$@" -w -g1 $form_flags
}

# compile_leniently FOLDER ARGUMENT...: the same, in silence. Other courses' headers give more than
# ours, or ask for less. If the files compile only with that, it is added to $needed_flags.
compile_leniently() {
    strict_flags=$needed_flags
    for more in '' '-include stdint.h -DOWN_CHECKHEAP' '-include stdint.h -include stdbool.h -DOWN_CHECKHEAP'; do
        [ -z "$more" ] || add_needed_flags "$more"
        compile_units "$@" 2>/dev/null && return
        needed_flags=$strict_flags
    done
    return 1
}

# Reads lines of "OLD NEW", and prints a header that gives those symbols their new names. With the
# pragma a debugger still knows the old name, but gcc's does not work for a function's definition.
renaming_header() {
    awk -v prefix="$SYMBOL_PREFIX" -v is_clang="$IS_CLANG" '
        $1 == "#" { next }
        $2 ~ /^hook_/ || (is_clang && $1 != "main") { print "#pragma redefine_extname", $1, prefix $2; next }
        { print "#define", $1, $2 }'
}

# From the lines of `symbols`, prints each name that is defined and that C code can have.
global_names() {
    awk '$1 ~ /^[A-TV-Z]$/ && $2 ~ /^[A-Za-z_][A-Za-z0-9_]*$/ && !seen[$2]++ { print $2 }'
}

refuse() {
    printf '%s\n' "$MM: error: $1" | printable >&2
    exit 1
}
