# shellcheck shell=sh
# Runs the compiler on a user's allocator. Sourced after tools/lib.sh and a kit's settings.sh, by a
# script that has a $scratch folder.
# shellcheck disable=SC2086,SC2154 # CC and the flags are lists of words.

# take_allocator FILE.c FLAGS [SOURCES]: copies the files to $scratch/unit-N/mm.c, N in $units.
#
# The copies see the course's memlib.h and config.h, not any that lie beside the files, as they would in a
# grader. A #line directive keeps messages and gdb pointing at the originals.
take_allocator() {
    file=$1 flags=$2 units='' lenience=''
    case $file in
    */*) folder=${file%/*}/ ;;
    *) folder=./ ;;
    esac
    own_flags=
    # shellcheck disable=SC2034 # for the scripts that compile for the kit's own width
    [ "$WIDTH" = plain ] || own_flags=$NARROW_FLAGS
    own_header=
    [ ! -f "${folder}mm.h" ] || cmp -s -- "${folder}mm.h" "${COURSE_HEADERS:-.}/mm.h" || own_header=${folder}mm.h

    take_unit "$file"
    [ -n "${3:-}" ] || return 0
    words "$3" >"$scratch/words" || exit 2
    while IFS= read -r source; do
        [ -f "$source" ] || [ ! -f "$folder$source" ] || source=$folder$source
        take_unit "$source"
    done <"$scratch/words"
    lenience=-fcommon # Old code defines a variable in a header that two files include.
}

take_unit() {
    [ -f "$1" ] && [ -r "$1" ] || die "$1: no such allocator file"
    unit=$((${unit:-0} + 1))
    units="$units $unit"
    mkdir "$scratch/unit-$unit"
    printf '%s\n' "$1" >"$scratch/unit-$unit/name"
    # gdb finds a file's macros only if the file seems to be included, which a line marker's 1 says.
    case $CFLAGS in *-g3*) marker='#line 1 "<make debug>"\n# 1 %s 1\n' ;; *) marker= ;; esac
    copy_source "$1" "$marker" >"$scratch/unit-$unit/mm.c"
    [ -z "$own_header" ] || copy_source "$own_header" >"$scratch/unit-$unit/mm.h"
}

# copy_source FILE [FORMAT OF THE FIRST LINE]
copy_source() {
    # shellcheck disable=SC2059
    printf "${2:-#line 1 %s\\n}" "$(c_quote "$1")"
    sed "1s/^$(printf '\357\273\277')//" <"$1" # A byte-order mark is legal only first.
}

# compile_unit N ARGUMENT...
compile_unit() {
    copy=$scratch/unit-$1
    shift
    IFS= read -r original <"$copy/name"
    # shellcheck disable=SC2034 # The eval below uses it.
    case $original in
    */*) beside=${original%/*}/ ;;
    *) beside=. ;;
    esac
    # The flags are shell words, as they would be in a Makefile's recipe.
    eval "$CC $CFLAGS $ALLOCATOR_FLAGS $lenience $flags" '-Itools/build/include -iquote "${COURSE_HEADERS:-.}" -iquote . \
        -idirafter "$beside" -idirafter "$folder" -fdebug-prefix-map="$copy"=. "$@" "$copy/mm.c"'
}

# Prints the commands that compile_each runs, as they would be for the files where they lie.
show_commands() {
    for unit in $units; do
        IFS= read -r name <"$scratch/unit-$unit/name"
        case $name in *[!A-Za-z0-9_./+-]*) name=$(shell_quote "$name") ;; esac
        printf '%s ' $CC $CFLAGS $ALLOCATOR_FLAGS $lenience ${flags:+"$flags"} $own_flags -Itools/build/include
        printf '%s\n' "-c $name"
    done
}

compile_each() {
    for unit in $units; do compile_unit $unit "$@" -c -o "$scratch/mm-$unit.o" || return; done
}

# compile_allocator ARGUMENT...: makes the objects $scratch/mm-N.o.
#
# Other courses' headers give more than ours, or ask for less. A file that does not compile gets
# those too, and is shown its first errors if that does not help.
compile_allocator() {
    colour=
    [ ! -t 2 ] || colour=$COLOUR_FLAG
    strictness=$lenience status=1
    for more in '' '-include stdint.h -DOWN_CHECKHEAP' '-include stdint.h -include stdbool.h -DOWN_CHECKHEAP'; do
        lenience="$strictness $more"
        compile_each "$@" $colour 2>"$scratch/later" && status=0
        [ -n "$more" ] && [ $status -ne 0 ] || mv "$scratch/later" "$scratch/messages"
        [ $status -ne 0 ] || break
    done
    cat "$scratch/messages" >&2
    [ "$status$COURSE_WANTS_CLANG$IS_CLANG" != 11 ] ||
        echo "The course compiles with clang, and some of its files need that. Install clang, and leave CC unset." >&2
    return $status
}
