# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# make grade: a row for every student, whatever they handed in.
set -eu

# hands_in PATH: an allocator that no other student has.
hands_in() {
    mkdir -p "$(dirname "$1")"
    { cat "$root/variants/naive.c" && echo "int own(void) { return $(echo "$PWD/$1" | cksum | cut -c 1-8); }"; } >"$1"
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
    for student in empty link report.pdf; do row $student ',"No file named mm.c.*,"check","",'; done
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

# The machine's assembler fails from when it first meets one student's file, until that is mended.
slow_test_a_fault_of_the_machine_is_no_zero_and_is_not_kept() {
    new_class
    hands_in ann.c
    echo 'int breaks_the_machine(void) { return 0; }' >>ann.c
    mkdir "$tmp/bin"
    cat >"$tmp/bin/as" <<END
#!/bin/sh
for file; do case \$file in *.s) ! grep -q breaks_the_machine "\$file" || : >"$tmp/broken" ;; esac; done
[ ! -e "$tmp/broken" ] || { echo 'as: out of order' >&2 && exit 1; }
exec $(command -v as) "\$@"
END
    chmod +x "$tmp/bin/as"
    [ -z "$IS_CLANG" ] && [ "$($CC -print-prog-name=as)" = as ] || skip "this compiler has its own assembler"
    usual_path=$PATH PATH=$tmp/bin:$PATH
    grade_class
    row ann.c ',"The grader failed.*out of order.*,"check",'
    run 2 make_here grade MMS="$tmp/class" TRACES="$tmp/suite"
    has_line err 'as: out of order'
    has_line err 'nothing was graded'
    PATH=$usual_path
    grade_class
    row ann.c '99,"",'
}
