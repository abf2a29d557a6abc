# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# make compare.
set -eu

# submission PATH FAULT
submission() {
    mkdir -p "$(dirname "$tmp/class/$1")"
    { echo "#define FAULT \"$2\"" && cat tests/fixtures/faulty.c; } >"$tmp/class/$1"
}

suite_of() {
    mkdir "$tmp/suite"
    cp "traces/$1" "$tmp/suite"
}

test_two_allocators_are_ranked() {
    suite_of short1-bal.rep
    run 0 make_here compare MMS='variants/naive.c variants/implicit.c' TRACES="$tmp/suite"
    has_line out '^1 implicit.c +1 '
    has_line out '^2 naive.c +1 '
}

slow_test_a_class_with_every_kind_of_submission() {
    suite_of coalescing-bal.rep
    submission 'ann lee/deep/mm.c' abort
    submission bob/mm.c hang
    echo 'int notes;' >"$tmp/class/bob/notes.c"
    submission leaky.c none
    cp mm.c "$tmp/class/good.c"
    echo 'not C' >"$tmp/class/broken.c"
    (cd "$tmp" && cp class/broken.c mm.c && tar -cf class/packed.tar mm.c)
    export FIXED_SECS=0.001
    run 0 make_here compare MMS="$tmp/class" TRACES="$tmp/suite" CSV="$tmp/out.csv"
    has_line out '^1 good.c +1 +100 +99.6 +[0-9]+e? *[0-9.]+ +99.8$'
    has_line out '^. ann lee/deep/mm.c +0 crashes'
    has_line out '^. bob/mm.c +0 hangs'
    has_line out '^. broken.c +0 does not compile: '
    has_line out '^. leaky.c +0 out of heap'
    lacks_line out 'notes|.{81}'
    has_line err '^\[6/6\] '
    has_line err '^Passed over: .*/bob/notes.c$'
    equal $(($(wc -l <"$tmp/out.csv"))) 7
    has_line "$tmp/out.csv" ',"[^"]*/class/packed.tar/mm.c",'
    has_line "$tmp/out.csv" '^rank,allocator,.*,"coalescing-bal.rep",'
    has_line "$tmp/out.csv" '^1,".*/good.c","",1,1,0.99'
}

slow_test_names_stay_text_in_the_csv() {
    cd "$(project_copy)"
    cp variants/naive.c '=1+"2",$(touch ran).c'
    mkdir suite
    cp traces/short1-bal.rep suite/@x.rep
    run 0 make_here compare MMS='=1+"2",$(touch ran).c' TRACES=suite CSV=out.csv
    has_line out.csv "^1,\"'=1\+\"\"2\"\",.\(touch ran\).c\","
    has_line out.csv ",\"'@x.rep\","
    [ ! -e ran ] || fail "a file name was run as a command"
}

slow_test_no_result_depends_on_the_locale_or_on_tmpdir() {
    needs localedef
    localedef -i de_DE -f UTF-8 "$tmp/de_DE.UTF-8" 2>/dev/null || skip "the locale's source is not installed"
    suite_of short1-bal.rep
    name=$(awk 'BEGIN { for (i = 0; i < 40; i++) printf "\345\255\246" }')
    submission "$name.c" none
    export LOCPATH="$tmp" LC_ALL=de_DE.UTF-8 TMPDIR="$tmp//"
    run 0 make_here compare MMS="$tmp/class" TRACES="$tmp/suite" CSV="$tmp/out.csv"
    has_line out '^1 .*\.\..*\.c +1 +[0-9]+ [0-9]+\.[0-9] '
    has_line "$tmp/out.csv" ',1,1,0\.[0-9]{6},'
    iconv -f UTF-8 -t UTF-16 "$tmp/out" >/dev/null || fail "a character was cut"
}

slow_test_a_tmpdir_that_forbids_programs() {
    suite_of short1-bal.rep
    mkdir "$tmp/noexec"
    set -- unshare -m sh -c 'mount -t tmpfs -o noexec none "$0" && exec "$@"' "$tmp/noexec"
    "$@" true 2>/dev/null || skip "cannot mount a folder"
    run 0 "$@" env TMPDIR="$tmp/noexec" sh -c '. tools/lib.sh && same_make "$@"' sh \
        compare MMS=variants/naive.c TRACES="$tmp/suite"
    has_line out '^1 naive.c +1 '
}

slow_test_the_default_is_mm_c_and_every_variant() {
    suite_of short1-bal.rep
    run 0 make_here compare TRACES="$tmp/suite"
    for file in variants/*.c; do has_line out "^ ?[0-9]+ $(basename "$file" .c) .* 1 "; done
    has_line out '^ 1 mm.c '
}

test_a_usage_error_is_one_error() {
    run 2 make_here compare MMS='mm.c none.c'
    has_line err 'none.c: no such file'
    run 2 make_here compare TRACES="$tmp"
    has_line err 'no .rep files'
    run 2 make_here compare CSV=mm.c
    has_line err 'will not write over'
}

slow_test_an_allocator_with_4_byte_pointers_is_retried_at_32_bits() {
    needs_ilp32
    suite_of short1-bal.rep
    run 0 make_here compare MMS=tests/fixtures/old_style.c MMFLAGS=-DCUT_POINTERS TRACES="$tmp/suite"
    has_line out '^1 old_style.c \(32-bit\) +1 '
}

slow_test_identical_files_share_a_rank() {
    suite_of short1-bal.rep
    for name in a b; do cp variants/implicit.c "$tmp/$name.c"; done
    run 0 make_here compare MMS="variants/naive.c $tmp/a.c $tmp/b.c" TRACES="$tmp/suite" CSV="$tmp/out.csv"
    equal "$(sed 1d "$tmp/out.csv" | cut -d, -f1 | xargs)" '1 1 3'
    has_line "$tmp/out.csv" ',problem,kops_spread,rounds$'
    has_line out 'a.c \+-0% \(5\)'
    has_line out '^libc does not follow Kops'
}

slow_test_a_sweep_has_a_row_for_each_combination_with_the_best_first() {
    suite_of binary-bal.rep
    run 0 make_here compare MMS=variants/segregated.c SWEEP='LARGE_BLOCK=0,(3<<5) ORDER=LIFO_ORDER,SIZE_ORDER' \
        TRACES="$tmp/suite" CSV="$tmp/out.csv"
    equal "$(sed -n 's/^. LARGE_BLOCK=\([^ ]*\) ORDER=[A-Z_]* .*/\1/p' "$tmp/out" | xargs)" '(3<<5) (3<<5) 0 0'
    has_line "$tmp/out.csv" '^3,"variants/segregated.c",".-DLARGE_BLOCK=0 -DORDER=LIFO_ORDER",'
    has_line err '^\[4/4\] '
}

# refuses SWEEP PATTERN
refuses() {
    run 2 make_here compare MMS="$tmp/mine.c" SWEEP="$1"
    has_line err "^SWEEP: $2"
    is_empty out
}

slow_test_a_sweep_that_would_give_equal_rows_is_refused() {
    printf '%s\n' '#define FIXED 1' '#ifndef IDLE' '#define IDLE 1' '#endif' 'int used = USED + FIXED; /* IDLE */' >"$tmp/mine.c"
    refuses 'USED=1,2 FIXED=1,2' '.*mine.c defines FIXED itself'
    refuses 'USED=1,2 IDLE=1,2' '.*mine.c never uses IDLE'
    refuses 'A=1,2,3,4,5 B=1,2,3,4,5 C=1,2,3' 'these are 75 combinations'
    refuses 'USED=1,1' 'USED has the value 1 twice'
    refuses 'USED' '`USED` is not of the form'
}
