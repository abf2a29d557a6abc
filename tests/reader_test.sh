# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# Trace files: every form that users have, and a clear refusal for the rest.
set -eu

CLEAN='20000\n3\n6\n1\na 0 100\na 1 2000\nr 0 300\nf 1\na 2 7\nf 0\n'

result_of() {
    build mm.c
    drive 0 --json -c "$1"
    echo "$(each_trace ops) $(each_trace util)"
}

# same_as_clean FORMAT...: each is a printf format for a whole file.
# shellcheck disable=SC2059
same_as_clean() {
    printf "$CLEAN" >"$tmp/clean.rep"
    clean=$(result_of "$tmp/clean.rep")
    for format; do
        printf "$format" >"$tmp/t.rep"
        equal "$(result_of "$tmp/t.rep")" "$clean"
        is_empty err
    done
}

clean_with() {
    printf '%s' "$CLEAN" | sed "$1"
}

test_line_ends() { same_as_clean "$(clean_with 's/\\n/\\r\\n/g')" "$(clean_with 's/\\n/\\r/g')" "${CLEAN%??}"; }
test_blanks() { same_as_clean "$(clean_with 's/ /\\t /g; s/\\n/  \\n\\n /g')" "$(clean_with 's/ /\\302\\240/g')"; }
test_upper_case() { same_as_clean "$(clean_with 's/a /A /g; s/f /F /g; s/r /R /g')"; }
test_comments() { same_as_clean "# caf\\351\\n$(clean_with 's/\\n/# \\344\\270\\255 a 9 9\\n/g')"; }
test_no_header() { same_as_clean "a${CLEAN#*a}"; }
test_a_byte_order_mark() { same_as_clean "\\357\\273\\277$CLEAN"; }

test_utf16() {
    same_as_clean "\\377\\376$(clean_with 's/\\n/N/g; s/./&\\000/g; s/N/\\n/g')" \
        "\\376\\377$(clean_with 's/\\n/N/g; s/./\\000&/g; s/N/\\n/g')" \
        "$(clean_with 's/\\n/N/g; s/./&\\000/g; s/N/\\n/g')"
}

test_a_header_of_two_numbers() { same_as_clean "3\\n6\\na${CLEAN#*a}"; }
test_writes_are_no_requests() { same_as_clean "$(clean_with 's/6/8/; s/f /w 0 9\\nf /g')" && refuses 'a 0 1\nw 0\n' 2 'w ID SIZE'; }

test_a_script_may_free_what_it_never_allocated() {
    trace t.script '# CS107' 'a 0 8' 'f 5'
    equal "$(result_of "$tmp/t.script" | cut -d' ' -f1)" 2
    refuses 'a 0 8\nf 5\n' 2 'not live'
}

test_a_folder_of_traces_with_other_endings() {
    build mm.c
    mkdir "$tmp/suite" "$tmp/suite/folder"
    for name in trace_c0 b.script 'b.script~'; do trace "suite/$name" 'a 0 8'; done
    trace suite/README 'A folder of traces'
    drive 0 --json -t "$tmp/suite"
    equal "$(each_trace name | xargs)" 'b.script trace_c0'
}

test_weights_that_the_course_ignores_are_mentioned() {
    build mm.c
    trace t.rep 3 1 1 1 'a 0 8'
    drive 0 "$tmp/t.rep"
    has_line err 'weights.*ignored'
}

test_the_odd_requests_of_the_courses() {
    trace odd.rep 'f -1' 'r 5 100' 'a 6' 'a 7' 'r 5 0' 'a 5 30' 'r 9 0' 'a 8 0' 'f 8' 'f 6' 'a 49999999 1'
    trace plain.rep 'a 0 100' 'a 1 100' 'a 2 100' 'f 0' 'a 0 30' 'f 1' 'a 3 1'
    plain=$(result_of "$tmp/plain.rep")
    equal "$(result_of "$tmp/odd.rep")" "11 ${plain#* }"
    equal "$(grep -c 'odd.rep:3: warning: .*no size' "$tmp/err")" 1
}

test_a_wrong_header_warns_once_and_sizes_nothing() {
    trace t.rep 1 99999999999999 99999999999999 1 'a 0 8'
    equal "$(result_of "$tmp/t.rep" | cut -d' ' -f1)" 1
    equal "$(grep -c warning "$tmp/err")" 1
}

# refuses FORMAT LINE CAUSE
# shellcheck disable=SC2059
refuses() {
    build mm.c
    printf "$1" >"$tmp/bad.rep"
    drive 2 "$tmp/bad.rep"
    has_line err "^$tmp/bad.rep:$2: .*$3"
    is_empty out
}

test_an_unknown_request() { refuses 'a 0 1\nx 1 2\n' 2 'unknown request' && refuses 'alloc 0 1\n' 1 'unknown request'; }
test_a_bad_number() { refuses 'a 0 12x\n' 1 'bad size' && refuses 'a 0 -5\n' 1 'bad size' && refuses 'a -1 5\n' 1 'bad id'; }
test_an_overflowing_number() { refuses 'a 0 18446744073709551616\n' 1 'too large'; }
test_an_id_past_the_limit() { refuses 'a 50000000 1\n' 1 'limit is 49999999'; }
test_allocating_a_live_id() { refuses 'a 0 1\r\n\r\na 0 1\r\n' 3 'already live'; }
test_freeing_a_dead_id() { refuses 'a 0 1\nr 0 0\nf 0\n' 3 'not live'; }
test_a_missing_field() { refuses 'a 0\n' 1 'no size' && refuses 'a 0 1\nr 0\n' 2 'no size' && refuses 'f\n' 1 'no id'; }
test_an_extra_field() { refuses 'a 0 1 2\n' 1 unexpected; }
test_part_of_a_header() { refuses '1\n2\n3\na 0 1\n' 4 'header has 3' && refuses '1\n2\n3\n4\n5\n' 5 'expected a request'; }
test_an_empty_file() { refuses '' 1 empty && refuses '1\n0\n0\n1\n' 4 'no requests'; }
test_a_binary_file() { refuses '\177ELF\002\001\001\000' 1 binary && refuses '\377\376a\000 ' 1 UTF-16; }

test_a_folder_and_a_missing_file() {
    build mm.c
    drive 2 -f "$tmp"
    has_line err "^$tmp:1: .*directory"
    drive 2 "$tmp/none.rep"
    has_line err "^$tmp/none.rep:1: cannot open"
}

test_endless_streams() {
    build mm.c
    drive 2 /dev/zero
    has_line err '^/dev/zero:1: .*binary'
    yes '# and so on' 2>/dev/null | drive 2 /dev/stdin
    has_line err '^/dev/stdin:1000001: past the limit'
    yes 2>/dev/null | tr -d '\n' 2>/dev/null | drive 2 /dev/stdin
    has_line err '^/dev/stdin:1: .*past the limit'
}

test_the_generator_writes_the_bundled_bytes() {
    run 0 $EMULATOR "$BUILD/tools/traces/generate" "$tmp"
    set -- "$tmp"/*.rep
    equal $# 9
    for file in "$@" "$tmp"/cmu/*.rep; do cmp "$file" "traces/${file#"$tmp"/}" || fail "make traces would change $file"; done
}
