# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# make grade: a row for every student, whatever they handed in.
set -eu

# hands_in PATH: an allocator that no other student has.
hands_in() {
    mkdir -p "$(dirname "$1")"
    { cat "$root/variants/naive.c" && echo "/* $(echo "$PWD/$1" | cksum) */"; } >"$1"
}

new_class() {
    needs_native
    mkdir "$tmp/class" "$tmp/suite"
    awk 'BEGIN { for (i = 0; i < 300; i++) print "a", i, 792 }' >"$tmp/suite/only.rep"
    cd "$tmp/class"
}

grade_class() {
    cd "$root"
    run 0 make_here grade MMS="$tmp/class" TRACES="$tmp/suite" CSV="$tmp/out.csv" FEEDBACK="$tmp/feedback"
}

row() {
    has_line "$tmp/out.csv" "^\"$1\",$2"
}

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
    iconv -f UTF-8 -t UTF-16 <"$root/variants/naive.c" >wide.c
    grade_class
    equal "$(grep -c '^"[^"]*",99,"",' "$tmp/out.csv") $(($(wc -l <"$tmp/out.csv")))" '10 11'
    equal "$(od -An -N3 -tx1 "$tmp/out.csv" | xargs)" 'ef bb bf'
    row "'=1\+1" 99
    row versions '99,"","a@b.edu_10_mm.c".*Several files'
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
    echo 'not C' >broken.c
    { cat "$root/variants/naive.c" && echo 'int table[9];'; } >rules.c
    { echo '#define ZERO_HEAP' && cat "$root/tests/fixtures/lucky.c"; } >lucky.c
    hands_in ann.c
    cp ann.c bob.c
    sed 's/"malloclab"/"Cy"/' "$root/variants/two_ended.c" >cy.c
    dd if=/dev/zero of=mm.c bs=1 count=1 seek=110000000 2>/dev/null
    tar -czf bomb.tgz mm.c && rm mm.c
    grade_class
    for student in empty link report.pdf; do row $student ',"No file named mm.c.*,"check",""$'; done
    row damaged.tar ',"damaged.tar is damaged'
    row bomb.tgz ',"bomb.tgz is too large'
    row broken.c '0,"mm.c does not compile.*: .+,"graded",""$'
    row rules.c '0,".*`table` is a global'
    row lucky.c '0,"crash: only.rep:1: '
    row ann.c '99,.*identical to bob.c'
    row bob.c '99,.*identical to ann.c'
    row cy.c '.*bundled solution variants/two_ended.c'
    set -- "$tmp"/feedback/*
    equal $# 11
    equal "$(tail -n 1 "$tmp/out")" '6 graded. 5 to check: see the status and reason columns.'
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
    echo old >"$tmp/out.csv"
    MMS=$tmp/class TRACES=$tmp/suite CSV=$tmp/out.csv FEEDBACK='' DESTDIR='' sh tools/grade/class.sh >"$tmp/said" &
    until grep -q '^.1/2. a.c' "$tmp/said" || ! kill -0 $!; do sleep 1; done
    kill $!
    wait $! || true
    equal "$(cat "$tmp/out.csv")" old

    # A verdict that is kept is not made again, as a change to it shows.
    for kept in build/grades/*/"$(cksum <"$tmp/class/a.c" | tr ' ' -)"/result.json; do
        sed 's/"graded_score": [0-9.]*/"graded_score": 7/' "$kept" | write_whole "$kept"
    done
    hands_in "$tmp/class/b.c"
    grade_class
    row a.c 7,
    row b.c 99,
}

slow_test_an_export_is_graded_from_its_zip_several_at_once() {
    needs zip
    new_class
    hands_in leeann_LATE_11_502_mm-1.c
    echo 'not C' >leeann_11_499_mm.c
    hands_in leeann_12_500_mm.c
    zip -qr ../export.zip .
    cd "$root"
    run 0 make_here -j2 grade MMS="$tmp/export.zip" TRACES="$tmp/suite" CSV="$tmp/out.csv"
    has_line out '^Layout: Canvas$'
    row 'leeann \(11\)' '99,"","mm-1.c",.*,"graded","late"$'
    row 'leeann \(12\)' '99,"","mm.c",.*,"graded",""$'
}
