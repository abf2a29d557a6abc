# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# The driver never passes a broken allocator, and never dies with one.
set -eu

three_blocks() {
    trace t.rep 'a 0 100' 'a 1 64' 'a 2 200' 'a 3 8' 'f 1' 'r 2 300' 'f 3' 'f 0'
}

# catches FAULT LINE PATTERN [FLAG...]
catches() {
    build_faulty
    three_blocks
    export FAULT="$1"
    pattern="^ERROR \[trace 0, line $2\]: $3"
    shift 3
    drive 1 --strict --no-cause "$tmp/t.rep" "$@"
    has_line out "$pattern"
    has_line out '^  reproduce: '
    has_line out '^Terminated with 1 errors$'
}

passes() {
    build_faulty
    three_blocks
    export FAULT="$1"
    drive 0 "$tmp/t.rep"
}

third='mm_malloc \(a 2 200\)'

test_the_fixture_without_a_fault_passes() { passes none && is_empty err; }
test_a_failing_init() { catches init 0 'mm_init failed'; }
test_a_null_result() { catches null 3 "$third failed: it returned NULL$"; }
test_a_misaligned_block() { catches misaligned 3 "$third .* not aligned"; }
test_a_block_outside_the_heap() { catches outside 3 "$third .* outside the heap"; }
test_a_block_that_ends_above_the_top() { catches overhang 3 "$third .* outside the heap"; }
test_the_same_block_twice() { catches same 3 "$third .* overlaps live block 1 \(allocated at line 2, 64 bytes\)"; }
test_a_block_that_starts_in_another() { catches inside 3 "$third .* overlaps live block 1"; }
test_a_block_that_encloses_another() { catches enclosing 3 "$third .* overlaps live block 1"; }
test_a_realloc_that_copies_one_byte_too_few() { catches short-copy 6 'mm_realloc \(r 2 300\) did not preserve byte 199 '; }
test_a_realloc_that_shifts_the_data() { catches shifted-copy 6 'mm_realloc .* did not preserve'; }
test_a_realloc_that_copies_another_block() { catches wrong-source 6 'mm_realloc .* did not preserve'; }
test_a_calloc_that_leaves_a_byte() { catches calloc 8 'mm_calloc .* not zero'; }
test_a_heap_reset_in_the_middle() { catches reset 3 "$third reset the heap"; }
test_counting_on_zeroed_memory() { catches wants-zero 3 "$third failed"; }
test_an_abort() { catches abort 3 "$third aborted"; }
test_an_exit() { catches exit 3 "$third ended the process with exit\(0\)"; }
test_a_stack_overflow() { catches stack 3 "$third crashed: stack overflow"; }
test_a_crash_in_init() { catches init-crash 0 'mm_init crashed: segmentation fault.* NULL$'; }
test_a_crash_near_null() { catches null-field 3 "$third crashed: .* NULL \+ 8$"; }
test_a_crash_past_the_top() { catches past-top 3 "$third crashed: .* 20971520 bytes past the top"; }
test_a_crash_below_the_heap() { catches below 3 "$third crashed: .* 4 bytes below the start"; }
test_a_crash_in_a_live_block() { needs_native && catches jump 3 "$third crashed: .* in live block 0"; }
test_a_failure_only_while_timed() { catches timed 3 "$third failed .* timed replay"; }
test_a_heap_checker_that_objects() { catches checker 2 'mm_checkheap, called after mm_malloc \(a 1 64\), aborted' -D; }

test_damage_is_traced_to_the_request_that_did_it() {
    for flag in -a -D --no-fork; do
        catches scribble 3 "$third overwrote byte 5 of live block 0 \(allocated at line 1, 100 bytes\)" $flag
    done
}

test_damage_to_a_block_that_is_never_freed() {
    build_faulty
    trace t.rep 'a 0 100' 'a 1 8' 'f 1' 'a 1 8'
    FAULT=free-scribble drive 1 --no-cause "$tmp/t.rep"
    has_line out 'line 3\]: mm_free \(f 1\) overwrote byte 99 of live block 0'
}

test_a_crash_names_the_damage_long_before_it() {
    build_faulty
    awk 'BEGIN { for (i = 0; i < 300; i++) print "a", i, 50 }' >"$tmp/t.rep"
    FAULT=scribble-then-crash drive 1 --no-cause "$tmp/t.rep"
    has_line out 'line 200\]: mm_malloc \(a 199 50\) crashed'
    has_line out '^  earlier, at line 3: mm_malloc \(a 2 50\) overwrote byte 5'
}

test_a_crash_names_the_function_and_line() {
    needs addr2line
    needs_native
    catches null-field 3 "$third crashed"
    has_line out "^  in poke \(tests/fixtures/faulty.c:$(grep -n 'volatile char \*)address = 1' tests/fixtures/faulty.c | cut -d: -f1)\)"
    needs_system_libc
    has_line out '^  in poke .*, called from misbehave'
}

test_a_pointer_cut_to_32_bits_is_recognised() {
    needs_64_bits
    catches cut 3 "$third crashed: .* at 0x60000[0-9a-f]{3}," # in every run, and with sanitizers too
    has_line out 'hint: .*cut to 32 bits.*BITS=32'
    catches null-field 3 "$third crashed"
    lacks_line out 'BITS=32'
}

slow_test_a_small_address_is_not_said_to_be_a_cut_pointer_for_sure() {
    needs_64_bits
    build_faulty pku
    trace t.rep 'a 0 9000' 'a 1 64' 'a 2 200'
    FAULT='cut' drive 1 --strict --no-cause "$tmp/t.rep"
    has_line out 'hint: .*a size or an offset .*, or a heap pointer cut to 32 bits'
}

test_state_kept_across_init_is_recognised() {
    catches stateful 3 "$third failed.* second replay"
    has_line out 'hint: .*state is kept across mm_init. It must reset'
    catches timed 3 "$third failed.* timed replay"
    has_line out 'hint: .*state is kept across mm_init: .*, or in a word of the heap'
    for FAULT in stateful timed; do
        drive 1 --no-cause -c "$tmp/t.rep"
        has_line out ' => incorrect'
    done
}

test_a_full_heap_is_not_blamed_on_blocks_that_are_reused() {
    build mm.c
    drive 1 -f random-bal.rep --max-heap 12M
    has_line out 'out of heap'
    lacks_line out 'never reused'
}

slow_test_waiting_for_a_pager_is_no_hang() {
    build_faulty
    awk 'BEGIN { for (i = 0; i < 3000; i++) print "a", i, 8 }' >"$tmp/t.rep"
    FAULT='talk' $EMULATOR "$driver" --strict -c "$tmp/t.rep" | { sleep 3 && tail -n 2; } >"$tmp/out"
    has_line out ' => correct'
}

slow_test_an_endless_loop_that_prints_is_a_hang() {
    build_faulty
    three_blocks
    FAULT=flood $EMULATOR "$driver" --strict --no-cause -c "$tmp/t.rep" | grep -v "^flood[ flod]*$" >"$tmp/out"
    has_line out "$third hangs"
}

test_the_output_of_the_failing_replay_is_shown() {
    for each in stateful:2 timed:3; do
        export CHATTY=1
        catches "${each%:*}" 3 "$third failed"
        equal "$(grep -B 1 '^ERROR' "$tmp/out" | sed 1q)" "replay ${each#*:}"
    done
}

has_stopped_child() {
    ps -A -o ppid= -o stat= | awk -v parent="$1" '$1 == parent && $2 ~ /^T/ { found = 1 } END { exit !found }'
}

slow_test_a_paused_child_has_not_hung() {
    needs pkill
    skip_forms=% # The check with 4-byte pointers would pause again.
    build_faulty
    trace t.rep 'a 0 8'
    FAULT=pause $EMULATOR "$driver" --strict -c "$tmp/t.rep" >"$tmp/out" &
    eventually has_stopped_child $!
    sleep 3 # longer than a hang
    pkill -CONT -P $!
    wait $! || fail "the pause was taken for a fault"
}

test_a_hang_fails_that_trace_alone() {
    build_faulty
    three_blocks
    trace fine.rep 'a 0 8'
    FAULT=hang drive 1 --json --strict --no-cause "$tmp/t.rep" "$tmp/fine.rep"
    equal "$(each_trace valid | xargs)" 'false true'
    equal "$(each_trace error.line | xargs)" 3
    has_line out 'mm_malloc \(a 2 200\) hangs'
}

slow_test_a_slow_allocator_is_no_hang_but_meets_the_time_limit() {
    build_faulty
    trace t.rep 'r 0 0' 'a 0 8' 'a 1 8' 'a 2 8'
    FAULT=slow drive 1 -c "$tmp/t.rep" -s 3.2
    has_line out 'mm_calloc .* timed out'
}

test_writing_above_the_top_warns_and_reading_does_not() {
    passes write-above
    has_line err '^Warning \[trace 0, line 3\]: .* above the top'
    passes write-far-above
    has_line err '^Warning .* above the top'
    passes read-above
    is_empty err
}

test_a_calloc_that_overflows_warns() {
    passes calloc-overflow
    has_line err '^Warning: mm_calloc .* overflows'
}

test_the_reproduce_command_fails_again() {
    build_faulty
    trace "it's \$(odd).rep" 'a 0 100' 'a 1 64' 'a 2 200' 'f 0'
    for FAULT in scribble stateful exit; do
        export FAULT
        drive 1 --no-cause "$tmp"/it*.rep
        run 1 sh -c "$(sed -n 's/^  reproduce: //p' "$tmp/out")"
        cat "$tmp/out" "$tmp/err" | grep -q ^ERROR || fail "no error for $FAULT"
    done
}

# drivers_running COUNT: the driver and its child are two.
drivers_running() {
    # shellcheck disable=SC2009 # pgrep is not POSIX.
    [ "$(ps -A -o args | grep -c "[-]f $tmp/t.rep")" -eq "$1" ]
}

test_an_interrupt_leaves_no_process_behind() {
    needs ps
    build_faulty
    three_blocks
    FAULT=slow $EMULATOR "$driver" -f "$tmp/t.rep" >/dev/null &
    eventually drivers_running 2
    kill $!
    wait $! || true
    drivers_running 0 || fail "a child outlived the driver"
}

test_a_timed_replay_is_checked_too() {
    build_faulty
    for each in 'timed-same:overlaps live block' 'timed-misaligned:not aligned' 'timed-outside:outside the heap'; do
        FAULT=${each%:*} drive 1 --no-cause short1-bal.rep
        has_line out "^ERROR .*${each#*:}.*, in a timed replay"
    done
    FAULT=timed-same drive 1 --no-cause -c short1-bal.rep
}

test_a_write_above_the_top_is_seen_wherever_it_is() {
    build_faulty
    for flag in -v --no-fork; do
        for fault in zero-far-above zero-above-later; do
            FAULT=$fault drive 0 $flag short1-bal.rep
            has_line err 'had written above the top of the heap'
        done
        FAULT=read-far-above drive 0 $flag short1-bal.rep
        lacks_line err 'above the top'
    done
    build_faulty pku
    FAULT=zero-far-above drive 0 short1-bal.rep
    has_line err 'had written above the top of the heap'
}
