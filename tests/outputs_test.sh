# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# No command writes over the user's work, and no text of the user's passes for a result.
set -eu
skip_forms=%

mode_of() {
    # shellcheck disable=SC2012 # POSIX has no stat command.
    ls -l "$1" | cut -c 1-10
}

test_a_file_of_another_kind_is_refused() {
    build variants/naive.c
    cp traces/short2-bal.rep "$tmp/mine.rep"
    cp variants/naive.c "$tmp/mm.c.best"
    cp "$driver" "$tmp/program"
    echo '7 things to do' >"$tmp/notes"
    ln -s mine.rep "$tmp/link"
    before=$(cat "$tmp/mine.rep" "$tmp/mm.c.best" "$tmp/program" "$tmp/notes" | cksum)
    for file in mine.rep link mm.c.best program notes; do
        for flag in --map --save-json --shrink; do
            case $flag,$file in --shrink,mine.rep | --shrink,link) continue ;; esac
            drive 2 short1-bal.rep $flag "$tmp/$file"
            has_line err "$file: will not write over this file"
        done
    done
    equal "$(cat "$tmp/mine.rep" "$tmp/mm.c.best" "$tmp/program" "$tmp/notes" | cksum)" "$before"
    drive 2 short1-bal.rep --map "$tmp/new" --save-json "$tmp/./new"
    has_line err 'two outputs cannot share one file'
}

test_an_empty_file_or_an_earlier_output_is_replaced_and_stays_private() {
    build variants/naive.c
    (umask 077 && : >"$tmp/map" && : >"$tmp/json")
    drive 0 short1-bal.rep --map "$tmp/map" --save-json "$tmp/json"
    drive 0 short2-bal.rep --map "$tmp/map" --save-json "$tmp/json"
    has_line "$tmp/map" short2-bal.rep
    has_line "$tmp/json" short2-bal.rep
    equal "$(mode_of "$tmp/map") $(mode_of "$tmp/json")" '-rw------- -rw-------'
}

test_a_different_trace_is_kept_as_a_backup() {
    build_faulty
    cp traces/short2-bal.rep "$tmp/mine.rep"
    for _ in first again; do FAULT=null drive 1 --no-cause short1-bal.rep --shrink "$tmp/mine.rep"; done
    cmp traces/short2-bal.rep "$tmp/mine.rep.~1~"
    [ ! -e "$tmp/mine.rep.~2~" ] || fail "the same trace got a backup"
    cp traces/short1-bal.rep "$tmp/mine.rep"
    FAULT=null drive 1 --no-cause short1-bal.rep --shrink "$tmp/mine.rep"
    has_line err 'The earlier trace is kept as .*mine.rep.~2~$'
    cmp traces/short1-bal.rep "$tmp/mine.rep.~2~"
}

test_the_recorder_refuses_a_program_before_it_runs_anything() {
    needs_system_libc
    cp "$(command -v sh)" "$tmp/program"
    run 2 sh tools/record.sh "$tmp/program" touch "$tmp/ran"
    cmp "$(command -v sh)" "$tmp/program"
    [ ! -e "$tmp/ran" ] || fail "the command was run"
}

test_compare_refuses_another_table() {
    echo 'student,mark' >"$tmp/marks.csv"
    run 2 make_here compare MMS=variants/naive.c CSV="$tmp/marks.csv"
    has_line err 'marks.csv: will not write over this file'
    equal "$(cat "$tmp/marks.csv")" 'student,mark'
}

test_install_and_uninstall_leave_a_checkout_of_the_same_name() {
    mkdir -p "$tmp/lib/malloclab/tools"
    cp README.md "$tmp/lib/malloclab"
    cp tools/lib.sh "$tmp/lib/malloclab/tools"
    for goal in install uninstall; do
        run 2 make_here $goal PREFIX="$tmp"
        has_line err 'will not remove this folder'
    done
    cmp README.md "$tmp/lib/malloclab/README.md"
}

test_a_hand_in_is_as_private_as_its_file() {
    echo 'not C' >"$tmp/mine.c"
    chmod 600 "$tmp/mine.c"
    run 0 make_here handin MM="$tmp/mine.c" TEAM=ada HANDINDIR="$tmp"
    echo 'still not C' >"$tmp/other.c"
    run 0 make_here handin MM="$tmp/other.c" TEAM=ada HANDINDIR="$tmp"
    cmp "$tmp/mine.c" "$tmp/ada-1-mm.c.~1~"
    equal "$(mode_of "$tmp/ada-1-mm.c") $(mode_of "$tmp/ada-1-mm.c.~1~")" '-rw------- -rw-------'
}

test_control_characters_never_reach_the_report() {
    sed 's/"your team"/"x\\nperfidx:100"/; s/"your name"/"\\033[2J\\302\\233Zo\\303\\253"/' variants/naive.c >"$tmp/mine.c"
    name=$(printf 'a\nperfidx:100\n\033.rep')
    trace "$name" 'a 0 8' 'a 1'
    build "$tmp/mine.c"
    drive 0 -gV --waste "$tmp/$name"
    has_line out '^Team Name:x\?perfidx:100$'
    has_line out "^Member 1 :\\?\\[2J\\?Zo$(printf '\303\253'):"
    equal "$(cat "$tmp/out" "$tmp/err" | grep -c ^perfidx)" 1
    drive 2 -s "$name" && cat "$tmp/err" >"$tmp/all"
    drive 0 -V "$tmp/$name"
    equal "$(cat "$tmp/all" "$tmp/out" "$tmp/err" | tr -cd '\033' | wc -c | xargs)" 0
}
