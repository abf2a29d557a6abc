# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# Exports that need real programs to make, or a real process. tests/unit/roster_test.c has the layouts.
set -eu

# allocators_in SOURCE: leaves their names in $tmp/names, and their paths in $tmp/paths.
allocators_in() {
    mkdir "$tmp/unpacked"
    run 0 tool results allocators "$1" "$tmp/unpacked"
    cut -f 1 "$tmp/out" | sed "s|^$1/||" >"$tmp/names"
    cut -f 2 "$tmp/out" >"$tmp/paths"
}

test_an_export_in_a_rar_file_is_refused_by_name() {
    echo 'Rar! and so on' >"$tmp/class.zip"
    run 2 tool results allocators "$tmp/class.zip" "$tmp"
    has_line err 'class.zip is a rar or 7z file'
}

slow_test_deep_paths_in_a_zip_need_little_memory() {
    needs_system_libc
    case $CFLAGS in *sanitize=address*) skip "AddressSanitizer needs more addresses" ;; esac
    mkdir "$tmp/class" "$tmp/work"
    awk 'BEGIN { for (i = 0; i < 1900; i++) deep = deep "./"; for (i = 0; i < 15; i++) print deep "mm.c" }' |
        "$BUILD/tools/package/zip" "$tmp/class/ann.zip"
    run 0 sh -c 'ulimit -v 40000 && exec "$@"' sh "$BUILD/tools/grade/results" allocators "$tmp/class" "$tmp/work"
    cmp mm.c "$(cut -f 2 "$tmp/out" | sed 1q)"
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
    allocators_in "$tmp/export.zip"
    equal "$(xargs <"$tmp/names")" '0.zip/mm.c 1.zip/mm.c 9.zip/mm.c fz.zip/mm.c'
    while IFS= read -r path; do cmp "$tmp/work/mm.c" "$path"; done <"$tmp/paths"
}
