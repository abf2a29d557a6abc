# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# make handout, dist and install.
set -eu

slow_test_the_handout_builds_where_it_is_unpacked_and_holds_no_solution() {
    needs_native
    cd "$(project_copy)"
    run 0 make_here handout COURSE=tsinghua
    equal "$(tar -tf build/malloclab-handout.tar | cut -d/ -f1 | sort -u)" malloclab-handout
    tar -xf build/malloclab-handout.tar -C "$tmp"
    cd "$tmp/malloclab-handout"
    cmp mm.c "$root/variants/naive.c"
    equal "$(grep -rl -e 'mm_init(void)$' . | grep -v known_allocator.c)" ./mm.c # That one has a single block.
    equal "$(echo */)" 'tools/ traces/'
    cmp DEBUGGING.md "$root/docs/debugging.md"
    has_line ASSIGNMENT.md 'Alignment: +16 bytes'
    has_line ASSIGNMENT.md '^1. Fill in `team`'
    equal "$(find . -name 'grade*.[ch]' -o -name '*_test.*' -o -name 'bench*')" ''
    run 0 make
    is_empty err
    run 1 ./mdriver -V
    has_line out '^Score = .* \* 6/11 \(testcase\)'
    has_line out 'never reused: mm_free'
    run 0 make rules

    # A student may hand in this whole folder.
    mkdir "$tmp/class" "$tmp/work"
    tar -cf "$tmp/class/ann.tar" .
    (cd "$root" && run 0 tool results allocators "$tmp/class" "$tmp/work")
    equal "$(cut -f 1 "$tmp/out")" "$tmp/class/ann.tar/mm.c"
    has_line .gitattributes 'eol=lf'
    has_line .gitignore '^/build/$'

    run 0 make MM="$root/tests/fixtures/lucky.c" MMFLAGS=-DZERO_HEAP
    run 1 ./mdriver -c short1-bal.rep
    sed 's/^#define HANDOUT_IS_STRICT 1/#define HANDOUT_IS_STRICT 0/' "$root/config.h" >config.h
    run 0 make MM="$root/tests/fixtures/lucky.c" MMFLAGS=-DZERO_HEAP
    run 0 ./mdriver -c short1-bal.rep
}

test_a_package_with_a_bad_trace_is_refused() {
    cd "$(project_copy)"
    trace bad.rep 'f 0'
    run 2 make_here autolab TRACES="$tmp"
    has_line err 'bad.rep:1: '
    [ ! -e build/autolab ] || fail "it made a bundle"
}

test_a_file_that_cannot_be_read_is_not_packed() {
    echo traces >"$tmp/names"
    run 2 $EMULATOR "$BUILD/tools/package/zip" "$tmp/out.zip" <"$tmp/names"
    has_line err '^traces: '
    [ ! -e "$tmp/out.zip" ] || fail "it wrote a zip"
}

# Installs from the current folder, deletes that, and uses the command from another.
install_and_use() {
    run 0 make_here install DESTDIR="$tmp/stage" PREFIX='/my tools'
    checkout=$PWD
    mkdir "$tmp/home"
    cd "$tmp/home"
    rm -rf "$checkout"
    chmod -R a-w "$tmp/stage"
    before=$(find "$tmp/stage" | sort | cksum)
    PATH="$tmp/stage/my tools/bin:$PATH"

    run 0 malloclab -f short1-bal.rep
    has_line out '^Team Name:malloclab'
    version=$(malloclab --version)
    cp "$root/variants/naive.c" 'my try.c'
    run 1 malloclab 'my try.c' -v coalescing-bal.rep
    has_line out "^  reproduce: malloclab 'my try.c' -c "
    run 2 malloclab none.c
    equal "$(find "$tmp/stage" | sort | cksum) $(ls)" "$before my try.c"

    chmod -R u+w "$tmp/stage"
    run 0 make_here -C "$root" uninstall DESTDIR="$tmp/stage" PREFIX='/my tools'
    equal "$(find "$tmp/stage" ! -type d)" ''
}

slow_test_installing_from_a_checkout() {
    needs_native
    cd "$(project_copy)"
    install_and_use
}

slow_test_installing_from_the_tarball() {
    needs_native
    cd "$(project_copy)"
    cp -R "$root"/.ci "$root"/.shellcheckrc "$root"/.clang-* .
    run 0 make_here dist
    gzip -dc build/malloclab-*.tar.gz | tar -xf - -C "$tmp"
    cd "$tmp"/malloclab-*.*
    [ ! -e build ] || fail "the tarball has build products"
    install_and_use
    equal "$version" "mdriver (malloclab) ${checkout##*-}"
}
