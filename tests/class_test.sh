# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# make grade: a row for every student, whatever they handed in.
set -eu
. tests/class.sh

slow_test_the_allocator_is_found_as_people_hand_it_in() {
    needs zip
    needs iconv
    new_class
    for path in upper/MM.C text/mm.c.txt 'copy/mm (1).c' deep/lab/src/mm.c canvas_12_34_mm-1.c \
        'versions/a@b.edu_9_mm.c' 'versions/a@b.edu_10_mm.c' '=1+1/team-1-mm.c' packed/lab/mm.c; do
        hands_in "$path"
    done
    mkdir packed/__MACOSX __MACOSX
    echo junk | tee packed/__MACOSX/mm.c >packed/lab/._mm.c
    (cd packed && zip -qr ../zipped.zip .)
    tar -czf packed.tgz packed && rm -r packed
    mkdir nested && mv packed.tgz nested
    hands_in "$tmp/wide.c"
    iconv -f UTF-8 -t UTF-16 <"$tmp/wide.c" >wide.c
    grade_class
    equal "$(grep -c '^"[^"]*",99,"",' "$tmp/out.csv") $(($(wc -l <"$tmp/out.csv")))" '9 11'
    equal "$(od -An -N3 -tx1 "$tmp/out.csv" | xargs)" 'ef bb bf'
    row "'=1\+1" 99
    row versions '99,".* is different.*","a@b.edu_10_mm.c".*Several files'
    row nested '99,"","packed.tgz/packed/lab/mm.c"'
    has_line "$tmp/feedback/zipped.zip.txt" '^Perf index'
    has_line out '^\[10/10\] zipped.zip: 99$'
    equal "$(grep -E 'identical to|copy of' "$tmp/out.csv" | cut -d, -f1 | xargs)" 'nested zipped.zip'
}

slow_test_only_a_students_own_fault_is_a_zero_and_copies_are_marked() {
    new_class
    mkdir empty link
    ln -s "$root/mm.c" link/mm.c
    echo '%PDF' | tee report.pdf >damaged.tar
    echo 'not C /* No space left on device */' >broken.c
    sed "s|^    return 0;|    return system(\"touch $tmp/ran\");|" "$root/variants/naive.c" >unsafe.c
    { cat "$root/variants/naive.c" && echo 'int table[9];'; } >rules.c
    { echo '#define ZERO_HEAP' && cat "$root/tests/fixtures/lucky.c"; } >lucky.c
    hands_in ann.c
    cp ann.c bob.c
    sed 's/"malloclab"/"Cy"/' "$root/variants/two_ended.c" >cy.c
    dd if=/dev/zero of=mm.c bs=1 count=1 seek=110000000 2>/dev/null
    tar -czf bomb.tgz mm.c && rm mm.c
    grade_class
    for student in empty report.pdf; do row $student ',"No file named mm.c.*,"check","",'; done
    row link ',"mm.c is a link.*,"check","",'
    row damaged.tar ',"damaged.tar is damaged'
    row bomb.tgz ',"bomb.tgz is too large'
    row broken.c '0,"mm.c does not compile.*: .+,"graded","",'
    row rules.c '0,".*`table` is a global.*,"graded","","","rules.c",99,'
    row unsafe.c '0,".*`system`.*,"graded","","","unsafe.c",,'
    [ ! -e "$tmp/ran" ] || fail "an allocator that starts programs was run"
    equal "$(sed 1q "$tmp/feedback/broken.c.txt") $(sed 1q "$tmp/feedback/ann.c.txt")" 'Score: 0 Score: 99'
    has_line "$tmp/feedback/broken.c.txt" '^\| mm.c:1:'
    lacks_line "$tmp/feedback/ann.c.txt" '^Reading|^Checking|^Waste in'
    row lucky.c '0,"crash: only.rep:1: '
    row ann.c '99,.*identical to bob.c'
    row bob.c '99,.*identical to ann.c'
    row cy.c '.*bundled solution variants/two_ended.c'
    set -- "$tmp"/feedback/*
    equal $# 12
    equal "$(tail -n 1 "$tmp/out")" '7 graded. 5 to check: see the status and reason columns.'
}

slow_test_an_archive_cannot_write_outside_its_folder() {
    new_class
    hands_in "$tmp/outside/mm.c"
    tar -cPf escape.tar "$tmp/outside/mm.c" ../outside/mm.c 2>/dev/null
    rm "$tmp/outside/mm.c"
    grade_class
    row escape.tar '[0-9]'
    equal "$(ls "$tmp/outside")" ''
}

slow_test_after_an_interrupt_the_old_csv_stays_and_the_next_run_goes_on() {
    new_class
    hands_in a.c
    { echo '#define FAULT "hang"' && cat "$root/tests/fixtures/faulty.c" && echo "/* $tmp */"; } >b.c
    cd "$root"
    cd "$(project_copy)"
    root=$PWD
    mkdir "$tmp/temporary"
    echo student,score,reason,old >"$tmp/out.csv"
    TMPDIR=$tmp/temporary MMS=$tmp/class TRACES=$tmp/suite CSV=$tmp/out.csv FEEDBACK='' DESTDIR='' ARGS='' JOBS=2 \
        sh tools/grade/class.sh >"$tmp/said" &
    until grep -q '^.1/2. a.c' "$tmp/said" || ! kill -0 $!; do sleep 1; done
    kill $!
    wait $! || true
    equal "$(cat "$tmp/out.csv")" student,score,reason,old
    equal "$(ls -A "$tmp/temporary")" ''
    ! has pgrep || ! pgrep -f "$tmp/temporary" || fail "a process was left behind"

    # A verdict that is kept is not made again, as a change to it shows.
    set -- build/grades/*/*.json
    equal $# 1
    sed 's/"points": [0-9.]*/"points": 7/' "$1" | write_whole "$1"
    hands_in "$tmp/class/b.c"
    grade_class
    row a.c 7,
    row b.c 99,
}

slow_test_an_export_is_graded_from_its_zip_several_at_once() {
    needs zip
    new_class
    hands_in leeann_LATE_11_502_mm-1.c
    cp "$root/variants/naive.c" leeann_11_599_mm.c
    hands_in leeann_12_500_mm.c
    zip -qr ../export.zip .
    cd "$root"
    run 0 make_here -j2 grade MMS="$tmp/export.zip" TRACES="$tmp/suite" CSV="$tmp/out.csv"
    has_line out '^Layout: Canvas$'
    row 'leeann \(11\)' '99,"This row covers 2 allocator files.*,"check",'
    has_line out 'add LAYOUT=canvas. That settles 1'
    run 0 make_here grade MMS="$tmp/export.zip" TRACES="$tmp/suite" CSV="$tmp/out.csv" LAYOUT=canvas
    lacks_line out '^Trying the grader|LAYOUT=files'
    row 'leeann \(11\)' '99,"","mm-1.c",.*,"graded","late","11","leeann",99,""$'
    row 'leeann \(12\)' '99,"","mm.c",.*,"graded","","12","leeann",99,""$'
    has_line out '^3 files or folders became 2 people'
    run 2 make_here grade MMS="$tmp/export.zip" TRACES="$tmp/suite" LAYOUT=canvass
    has_line err '^Unknown LAYOUT=canvass. It is one of: plain, '
    run 0 make_here grade MMS="$tmp/export.zip" TRACES="$tmp/suite" LAYOUT=plain
    has_line out '^3 files or folders became 3 people'
}

slow_test_a_copy_is_found_whatever_its_names_comments_and_team() {
    new_class
    hands_in ann.c
    { printf '/* my own work */\n\n' && sed 's/your team/Bo/; s/align_up/round_it/g; s/own(/mine(/; s/\([ (]\)size\([,); ]\)/\1bytes\2/g' ann.c; } >bo.c
    hands_in cy.c
    sed 's/coalesce/merge/g; s/heap_start/first/g' "$root/variants/implicit.c" >di.c
    grade_class
    row ann.c '99,.*,99,"bo.c"$'
    row bo.c '99,.*,99,"ann.c"$'
    row cy.c '99,.*,99,""$'
    row di.c '.*bundled solution variants/implicit.c'
    has_line out '^2 with the same code as someone else, and 1 with a bundled solution'
}

slow_test_args_reach_the_driver() {
    new_class
    hands_in ann.c
    cd "$root"
    run 0 make_here grade MMS="$tmp/class" TRACES="$tmp/suite" CSV="$tmp/out.csv" ARGS='--perturb 3'
    lacks_line "$tmp/out.csv" ',0\.990000,'
    grade_class
    row ann.c '.*,0\.990000,'
    run 2 make_here grade MMS="$tmp/class" TRACES="$tmp/suite" ARGS=--no-such-flag
    has_line err 'no-such-flag'
    has_line err 'nothing was graded'
}

# The names are those of Korean Windows, and are valid GBK too.
slow_test_names_that_are_not_utf_8_need_a_charset() {
    new_class
    printf '\261\350' | iconv -f CP949 -t UTF-8 >/dev/null 2>&1 || skip "iconv lacks CP949"
    name=$(printf '\261\350')
    hands_in "$name/mm.c" 2>/dev/null || skip "this file system takes only UTF-8"
    hands_in "bo/$name.c"
    printf '%s\n' "$name/mm.c" "bo/$name.c" | "$root/$BUILD/tools/package/zip" ../export.zip
    cd "$root"
    set -- grade MMS="$tmp/export.zip" TRACES="$tmp/suite" CSV="$tmp/out.csv"
    run 2 make_here "$@"
    has_line err '^The name %B1%E8 is not in UTF-8.*CHARSET=CP949'
    run 2 make_here "$@" CHARSET=no-such
    has_line err '^CHARSET=no-such'
    run 0 make_here "$@" CHARSET=CP949
    row 김 99,
    row bo '99,"","%B1%E8.c"'
}

slow_test_two_zip_entries_of_one_name_are_not_one_graded_row() {
    new_class
    hands_in ann/mm.c
    hands_in bo.c
    printf '%s\n' ann/mm.c ann/mm.c bo.c bo.c | "$root/$BUILD/tools/package/zip" ../export.zip
    cd "$root"
    run 0 make_here grade MMS="$tmp/export.zip" TRACES="$tmp/suite" CSV="$tmp/out.csv"
    for student in ann bo.c; do row $student '99,"This row covers 2 .*"check"'; done
}

slow_test_the_memory_for_a_class_of_copies_is_linear() {
    needs_system_libc
    case $CFLAGS in *sanitize=address*) skip "AddressSanitizer needs more addresses" ;; esac
    new_class
    hands_in "$tmp/mm.c"
    awk '{ text = text $0 "\n" } END { for (i = 0; i < 2000; i++) { printf "%s", text >(i ".c"); close(i ".c") } }' "$tmp/mm.c"
    # shellcheck disable=SC3045 # Every sh with glibc has it.
    ulimit -v 400000
    grade_class
    row 7.c '99,.*; and 1989 more'
}
