#!/bin/sh
# Tries out the compiler and reads the course. Writes what it finds to config.mk in a folder for that
# course, and prints the folder. Also keeps BUILD/flags, on which every object of the driver depends.
# Both files change only when the settings do. settings.mk puts the settings in the environment.
set -u
. tools/lib.sh
make_scratch

# compile COMPILER ARGUMENT...
compile() {
    compiler=$1
    shift
    eval "$compiler $COMMON_FLAGS" '"$@"'
}

# accepts FLAG...: does the allocator's compiler take these, with no complaint?
accepts() {
    compile "$mm_cc" -Werror "$@" -c -o "$(mktemp "$scratch/object.XXXXXX")" tools/build/probes/program.c >/dev/null 2>&1
}

# links_with COMPILER: can it link what CC has compiled?
links_with() {
    compile "$CC" -c -o "$scratch/probe.o" tools/build/probes/program.c &&
        eval "$1 $LINK_FLAGS" '-o "$scratch/probe" "$scratch/probe.o"' "$LIBRARIES"
} >"$scratch/log" 2>&1

# ---- The course ----

# `make handin` builds as a handout does. That has a folder of its own, so the usual one stays as it is.
choose_course() {
    case $COURSE in *[!A-Za-z0-9_]* | '') ;; *)
        out=$BUILD/${HANDOUT:+handout-}course-$COURSE course_flags=-DCOURSE_$COURSE headers=
        [ ! -f "$out/config.mk" ] || return 0
        read_macros "$CC" "$course_flags"
        [ "$(macro COURSE_NAME)" != "$COURSE" ] || return 0
        ;;
    esac
    mkdir "$scratch/course"
    sh tools/build/course.sh "$COURSE" "$scratch/course" || exit
    out=$BUILD/${HANDOUT:+handout-}course-folder
    headers=$out course_flags="-DCOURSE_FOLDER -I$out"
}

NUMBERS='COURSE_BITS HAS_TEAM HANDOUT_IS_STRICT CMU_INTERFACE GLOBALS_LIMIT GLOBALS_PENALTY
    ALLOWS_GLOBAL_ARRAYS ALLOWS_MACRO_FUNCTIONS COURSE_WANTS_CLANG'

# read_macros COMPILER FLAG...: has the preprocessor give the values that `macro` prints. Its log
# lists the folders of the system's headers.
read_macros() {
    {
        printf '#include <limits.h>\n#include "config.h"\n'
        for name in $NUMBERS COURSE_NAME COURSE_CFLAGS COURSE_OWN_CFLAGS COURSE_HELPERS COURSE_IS_UNOPTIMISED \
            FOLDER_BITS FOLDER_IS_HANDOUT __clang__ __USER_LABEL_PREFIX__ \
            __x86_64__ __aarch64__ __linux__ __GLIBC__ __SIZEOF_POINTER__; do
            echo "value_$name: $name"
        done
    } | compile "$@" -E -P -v - >"$scratch/macros" 2>"$scratch/log" ||
        die "$(grep -B 2 -A 4 error "$scratch/log" || cat "$scratch/log")"
}

macro() {
    sed -n "s/\"//g; s/ *\$//; s/^value_$1: *//p" "$scratch/macros"
}

# ---- The compiler ----

require_compiler() {
    links_with "$CC" && return
    cat "$scratch/log" >&2
    [ "$BITS" != 32 ] || die "BITS=32 needs the 32-bit C libraries. Install gcc-multilib (Debian,
Ubuntu), glibc-devel.i686 and libgcc.i686 (Fedora) or lib32-gcc-libs (Arch).
On 64-bit Linux, BITS=x32 gives 4-byte pointers with none of them."
    die "\`$CC $COMMON_FLAGS\` cannot build a C program."
}

# A program for another processor, or one that this kernel cannot run, needs an emulator.
find_emulator() {
    ! ("$scratch/probe") >/dev/null 2>&1 || return 0
    target=$(compile "$CC" -dumpmachine)
    case $target in *linux*) ;; *) return ;; esac
    cpu=${target%%-*}
    [ "$BITS" != 32 ] || cpu=i386
    for libraries in "$(compile "$CC" -print-sysroot 2>/dev/null)" "/usr/$cpu-linux-gnu" ''; do
        [ -z "$libraries" ] || [ ! -d "$libraries/lib" ] || break
    done
    echo "qemu-$cpu${libraries:+ -L $libraries}"
}

# CMU compiles with clang, and some of its students' files need that.
choose_allocator_compiler() {
    mm_cc=$CC
    [ "$(macro COURSE_WANTS_CLANG),$BITS" = 1, ] && [ -n "$MAY_CHOOSE_CC" ] && has clang || return 0
    if links_with clang; then
        mm_cc=clang
    else
        echo "The course compiles with clang, which cannot link with these flags here. Using $CC." >&2
    fi
}

find_objcopy() {
    [ -z "$(macro __USER_LABEL_PREFIX__)" ] || return 0 # A Mac has none.
    command -v "$(compile "$mm_cc" -print-prog-name=objcopy)"
}

# driver/bind/ilp32.h has the method. glibc's 64-bit headers serve ILP32 code too, but the compiler
# would look for others.
find_ilp32_flags() {
    case $COMMON_FLAGS in *-fsanitize=*address*) return ;; esac
    [ "$(macro __linux__) $(macro __GLIBC__) $(macro __SIZEOF_POINTER__)" = '1 2 8' ] && [ -n "$objcopy" ] || return 0
    case $(macro __x86_64__)$(macro __aarch64__) in
    1_*) set -- -mx32 ;;
    *_1) set -- -mabi=ilp32 -Wa,-mabi=lp64 -gno-as-loc-support -Wno-deprecated ;;
    *) return ;;
    esac
    # shellcheck disable=SC2046 # a list of words
    set -- "$@" -fno-pie -fno-stack-protector -U_FORTIFY_SOURCE -nostdinc \
        $(sed -n '/^#include <...>/,/^End of/ s/^ \(\/[^ ]*\)$/-isystem \1/p' "$scratch/log")
    ! accepts "$@" -Itools/build/include || echo "$@"
}

# driver/bind/hooks.c has the method. These are for clang, gcc, gcc before 6, and clang on i386.
find_instrument_flags() {
    clang_blocks=-fsanitize-coverage=trace-pc,bb,no-prune
    for flags in "-fsanitize=thread $clang_blocks -mllvm -tsan-instrument-read-before-write" \
        '-fsanitize=thread -fsanitize-coverage=trace-pc' -fsanitize=thread \
        "-fsanitize=kernel-address -finstrument-functions $clang_blocks -mllvm -asan-opt=0 -mllvm -asan-stack=0 \
            -mllvm -asan-instrumentation-with-call-threshold=0 -mllvm -asan-globals=0"; do
        # shellcheck disable=SC2086 # a list of words
        set -- -O0 -fno-builtin -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=0 -fno-sanitize=all $flags
        ! accepts "$@" -Wno-error || { echo "$@" && return; }
    done
}

# Every allocator gets these. Most break strict aliasing, and old ones use what new compilers reject.
# With DWARF 5, addr2line 2.40 ignores a #line directive.
find_allocator_flags() {
    echo -std=gnu11 -gdwarf-4 -fno-lto -fno-strict-aliasing -fgnu89-inline -fno-common -Itools/build/include
    # libc's memmove would touch every page of a giant block.
    [ "$(macro CMU_INTERFACE)" = 0 ] || echo -DCMU_INTERFACE -Dmemmove=mem_memcpy -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=0
    case $COMMON_FLAGS in *-g3*) ! accepts -fdebug-macro || echo -fdebug-macro ;; esac
    for warning in implicit-function-declaration implicit-int int-conversion incompatible-pointer-types \
        return-type incompatible-function-pointer-types return-mismatch declaration-missing-parameter-type; do
        ! compile "$mm_cc" -Werror "-Wno-error=$warning" -E - </dev/null >/dev/null 2>&1 || echo "-Wno-error=$warning"
    done
}

# ---- config.mk ----

setting() {
    echo "export $1 := $2"
}

# shellcheck disable=SC2086 # The course's flags are a list of words.
configure() {
    require_compiler
    setting EMULATOR "$(find_emulator)"
    read_macros "$CC" $course_flags
    [ -n "$headers" ] || compile "$CC" $course_flags -E -dD config.h | require_spelling || exit
    choose_allocator_compiler
    [ "$mm_cc" = "$CC" ] || read_macros "$mm_cc" $course_flags
    [ "$(macro CMU_INTERFACE)" = 0 ] || [ "$(macro __SIZEOF_POINTER__),$BITS" = "8,${BITS#x32}" ] ||
        die "COURSE=$COURSE is a 64-bit lab: its traces have sizes that do not fit in 32 bits."

    find_allocator_flags >"$scratch/mm.flags" & # This is the longest search, so the others run beside it.
    objcopy=$(find_objcopy)
    ilp32=$(find_ilp32_flags | write_flags ilp32)
    instrument=$(find_instrument_flags | write_flags instrument)
    [ "$BITS" != x32 ] || [ -n "$ilp32" ] ||
        die "BITS=x32 needs Linux with glibc and objcopy, on x86-64 or with gcc on aarch64, and no AddressSanitizer.
On another x86 system use BITS=32. Elsewhere use a Linux container."

    # A course's own folder says exactly how it builds, so the allocator is built that way from the start.
    width=
    bits=${BITS:-$(macro FOLDER_BITS)}
    case $BITS,$bits,$(macro COURSE_BITS),$headers in 32,*) ;; *,x32,* | ,32,* | ,,32,?*) width=$ilp32 ;; esac
    is_handout=$(macro FOLDER_IS_HANDOUT) is_strict=0
    [ -z "$HANDOUT" ] || is_handout=1
    case $bits,$(macro HANDOUT_IS_STRICT),$is_handout in 64,* | *,1,1) is_strict=1 ;; esac
    forms=${instrument:+instrumented}
    [ "$(macro COURSE_BITS),$is_strict,$width" != 32,0, ] || [ -z "$ilp32" ] ||
        forms="ilp32 $forms ${instrument:+ilp32-instrumented}"

    wait
    mm_flags="$(write_flags mm <"$scratch/mm.flags")${headers:+ -iquote $headers} $(macro COURSE_CFLAGS)"
    [ "$(macro COURSE_IS_UNOPTIMISED)" = 0 ] || mm_flags="$mm_flags -O0"

    setting MM_CC "$mm_cc"
    setting IS_CLANG "$(macro __clang__ | grep -x 1)"
    setting OBJCOPY "$objcopy"
    setting SYMBOL_PREFIX "$(macro __USER_LABEL_PREFIX__)"
    setting DSYMUTIL "$([ -z "$(macro __USER_LABEL_PREFIX__)" ] || command -v dsymutil)"
    setting ILP32_FLAGS "$ilp32"
    setting INSTRUMENT_FLAGS "$instrument"
    setting MM_WIDTH_FLAGS "$width"
    setting POSSIBLE_FORMS "$forms"
    setting IS_HANDOUT "$is_handout"
    setting IS_STRICT $is_strict
    setting COURSE_NAME "$(macro COURSE_NAME)"
    setting COURSE_FLAGS "$course_flags"
    setting COURSE_HEADERS "$headers"
    setting COURSE_HELPERS "$(macro COURSE_HELPERS)"
    setting COURSE_OWN_CFLAGS "$(macro COURSE_OWN_CFLAGS)"
    setting COURSE_MM_FLAGS "${mm_flags% }"
    for name in $NUMBERS; do setting "$name" "$(macro "$name")"; done
}

# write_flags NAME: keeps the flags on standard input in a file, so that commands stay short. Prints
# the argument that makes a compiler read it, or nothing if there are no flags.
write_flags() {
    words=$(cat)
    [ -z "$words" ] || { printf '%s\n' "$words" | write_whole "$out/$1.flags" && echo "@$out/$1.flags"; }
}

case $BITS in '' | 32 | x32 | 64) ;; *) die "Unknown BITS=$BITS. It can be 32, x32 or 64." ;; esac
choose_course
{
    printf '%s\n' "$CC" "$COMMON_FLAGS" "$LINK_FLAGS" "$LIBRARIES"
    eval "$CC --version" 2>&1
} >"$scratch/flags"
inputs="# $({
    echo "$BITS,$HANDOUT,$MAY_CHOOSE_CC,$(command -v clang)"
    cat "$scratch/flags" config.h "$0" tools/build/spelling.awk "$scratch"/course/* 2>/dev/null
} | cksum)"

if [ "$(sed 1q "$out/config.mk" 2>/dev/null)" != "$inputs" ]; then
    rm -rf "$out"
    mkdir -p "$out" || exit 2
    [ -z "$headers" ] || cp "$scratch"/course/* "$out"
    { echo "$inputs" && configure; } >"$scratch/config.mk"
    write_whole "$out/config.mk" <"$scratch/config.mk"
fi

# Objects that were compiled with other flags are removed, since their times may be too close to tell.
if ! cmp -s "$scratch/flags" "$BUILD/flags"; then
    rm -rf "$BUILD"/*.o "$BUILD/driver" "$BUILD/tools" "$BUILD/tests"
    write_whole "$BUILD/flags" <"$scratch/flags"
fi
echo "$out"
