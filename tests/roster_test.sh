# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# An export becomes one row for each person. Nothing is graded here.
set -eu

# export_has: makes the files named on standard input, each with its own name in it.
export_has() {
    while IFS= read -r path; do
        mkdir -p "$(dirname "$tmp/export/$path")"
        printf '%s\n' "$path" >"$tmp/export/$path"
    done
}

# gives LAYOUT [SOURCE]: standard input has a line for each row: LABEL|FILE|late, doubt or problem.
gives() {
    rm -rf "$tmp/rows" && mkdir "$tmp/rows"
    run 0 tool results roster "${2:-$tmp/export}" "$tmp/rows" '' ''
    has_line out "^Layout: $1"
    for row in "$tmp"/rows/[0-9]*; do
        printf '%s|%s|' "$(cat "$row/label")" "$(cat "$row/file" 2>/dev/null)"
        for mark in late doubt problem; do [ ! -s "$row/$mark" ] || printf '%s' $mark; done
        echo
    done >"$tmp/got"
    diff - "$tmp/got" || fail "the rows differ"
}

test_canvas() {
    export_has <<'END'
leeann_101_9_mm.c
leeann_101_10_mm-1.c
leeann_101_11_report.pdf
leeann_102_5_mm.c
o_neil_LATE_103_7_mm.c
wu_104_text.html
xi_105_3_mm.c
xi_105_4_lab.rar
END
    gives Canvas <<'END'
leeann (101)|mm-1.c|
leeann (102)|mm.c|
o_neil (103)|mm.c|late
wu (104)||problem
xi (105)|mm.c|doubt
END
}

test_an_export_in_a_rar_file_is_refused_by_name() {
    echo 'Rar! and so on' >"$tmp/class.zip"
    mkdir "$tmp/rows"
    run 2 tool results roster "$tmp/class.zip" "$tmp/rows" '' ''
    has_line err 'class.zip is a rar or 7z file'
}

test_deep_paths_in_a_zip_need_little_memory() {
    needs_system_libc
    case $CFLAGS in *sanitize=address*) skip "AddressSanitizer needs more addresses" ;; esac
    mkdir "$tmp/class" "$tmp/rows"
    awk 'BEGIN { for (i = 0; i < 1900; i++) deep = deep "./"; for (i = 0; i < 15; i++) print deep "mm.c" }' |
        "$BUILD/tools/package/zip" "$tmp/class/ann.zip"
    run 0 sh -c 'ulimit -v 40000 && exec "$@"' sh "$BUILD/tools/grade/results" roster "$tmp/class" "$tmp/rows" '' ''
    cmp mm.c "$tmp/rows/1/mm.c"
}

test_an_archive_is_not_blamed_for_a_missing_gzip() {
    needs zip
    mkdir "$tmp/class" "$tmp/rows"
    zip -q "$tmp/class/ann.zip" mm.c
    tar -cf - mm.c | gzip >"$tmp/class/bo.tar.gz"
    run 0 env PATH=/nowhere "$BUILD/tools/grade/results" roster "$tmp/class" "$tmp/rows" '' ''
    cat "$tmp/rows/1/problem" "$tmp/rows/2/problem" >"$tmp/out"
    has_line out 'ann.zip cannot be unpacked: this machine does not have gzip'
    has_line out 'bo.tar.gz cannot be unpacked: this machine does not have gzip'
}

test_moodle() {
    export_has <<'END'
Ann Lee_7_assignsubmission_file_/mm.c
Ann Lee_7_assignsubmission_onlinetext_/onlinetext.html
Bo Wu_8_assignsubmission_file/v9/mm.c
Bo Wu_8_assignsubmission_file/v10/mm.c
index.html
END
    gives Moodle <<'END'
Ann Lee (7)|mm.c|
Bo Wu (8)|v10/mm.c|doubt
END
}

test_blackboard() {
    export_has <<'END'
Lab_5_a_lee_attempt_2026-01-02-09-00-00_mm (3).c
Lab_5_a_lee_attempt_2026-01-10-08-00-00_mm.c
Lab_5_a_lee_attempt_2026-01-10-08-00-00.txt
Lab_5_bwu_attempt_2026-01-02-09-00-00_mm.c
Lab_5_bwu_attempt_2026-01-03-09-00-00_report.pdf
END
    echo 'Name: Bo Wu (bwu)' >"$tmp/export/Lab_5_bwu_attempt_2026-01-03-09-00-00.txt"
    gives Blackboard <<'END'
a_lee|mm.c|
Bo Wu (bwu)||problem
END
}

test_gradescope() {
    printf 'assignment_1_export/submission_%s/mm.c\n' 1 12 3 | export_has
    cat >"$tmp/export/assignment_1_export/submission_metadata.yml" <<'END'
---
submission_12:
  :submitters:
  - :name: 'Cy O''Neil'
    :sid:
    :email: cy@example.edu
  :history:
  - :submitters:
    - :name: Not Here
submission_1:
  :submitters:
  - :name: Ann Lee
    :sid: '07'
  - :sid: 8
    :name: "Zo\u00EB"
END
    gives Gradescope <<'END'
Ann Lee (07)|submission_1/mm.c|
Zoë (8)|submission_1/mm.c|
Cy O'Neil (cy@example.edu)|submission_12/mm.c|
submission_3|submission_3/mm.c|doubt
END
}

test_make_handin() {
    printf '%s-mm.c\n' a-team-9 a-team-10 b-1 | export_has
    gives 'make handin' <<'END'
a-team|a-team-10-mm.c|
b|b-1-mm.c|
END
}

test_a_plain_folder_with_copies_and_names_in_gbk() {
    needs_system_libc
    printf '%s\n' ann/mm.c ann/old/mm.c "$(printf '\325\305\310\375')/mm.c" "$(printf '\377\377')/mm.c" | export_has
    cp "$tmp/export/ann/mm.c" "$tmp/export/ann/old/mm.c"
    touch "$tmp/export/ann/mm.c"
    gives 'one file or folder' <<'END'
%FF%FF|mm.c|
ann|mm.c|
张三|mm.c|
END
}

test_zips_of_each_kind_come_out_whole() {
    needs zip
    mkdir -p "$tmp/export" "$tmp/work"
    cat mm.c variants/*.c >"$tmp/work/mm.c"
    for way in 0 1 9 fz; do (cd "$tmp/work" && zip -q -$way "../export/$way.zip" mm.c); done
    (cd "$tmp/work" && echo x >MM.C && zip -q -P secret ../export/locked.zip MM.C)
    head -c 9000 "$tmp/export/9.zip" >"$tmp/export/short.zip"
    { head -c 5000 "$tmp/export/9.zip" && printf 'junk' && tail -c +5005 "$tmp/export/9.zip"; } >"$tmp/export/spoilt.zip"
    (cd "$tmp/export" && zip -qr ../export.zip .)
    gives 'one file or folder' "$tmp/export.zip" <<'END'
0.zip|0.zip/mm.c|
1.zip|1.zip/mm.c|
9.zip|9.zip/mm.c|
fz.zip|fz.zip/mm.c|
locked.zip||problem
short.zip||problem
spoilt.zip||problem
END
    for row in 1 2 3 4; do cmp "$tmp/work/mm.c" "$tmp/rows/$row/mm.c"; done
}
