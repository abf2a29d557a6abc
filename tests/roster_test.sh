# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# Exports that need real programs to make, or a real process. tests/unit/roster_test.c has the layouts.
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

test_an_export_in_a_rar_file_is_refused_by_name() {
    echo 'Rar! and so on' >"$tmp/class.zip"
    mkdir "$tmp/rows"
    run 2 tool results roster "$tmp/class.zip" "$tmp/rows" '' ''
    has_line err 'class.zip is a rar or 7z file'
}

slow_test_deep_paths_in_a_zip_need_little_memory() {
    needs_system_libc
    case $CFLAGS in *sanitize=address*) skip "AddressSanitizer needs more addresses" ;; esac
    mkdir "$tmp/class" "$tmp/rows"
    awk 'BEGIN { for (i = 0; i < 1900; i++) deep = deep "./"; for (i = 0; i < 15; i++) print deep "mm.c" }' |
        "$BUILD/tools/package/zip" "$tmp/class/ann.zip"
    run 0 sh -c 'ulimit -v 40000 && exec "$@"' sh "$BUILD/tools/grade/results" roster "$tmp/class" "$tmp/rows" '' ''
    cmp mm.c "$tmp/rows/1/mm.c"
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
