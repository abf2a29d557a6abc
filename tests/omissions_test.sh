# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# Bugs that leave no wrong word behind: what a call did not do, unset variables and wrong macros.
set -eu
. tests/planted.sh

slow_test_what_a_call_did_not_do() {
    finds place_is_empty false 'calls place, which does not read or write the heap'
    finds gives_up false 'mem_sbrk has refused nothing'
}

slow_test_what_filled_the_heap() {
    finds grows_as_well false 'marked as allocated, and the program does not have it' coalescing-bal.rep
    lacks_line out 'never reused'
    finds rest_allocated false 'marked as allocated' realloc-bal.rep
    finds never_coalesces true 'does not coalesce' realloc-bal.rep
}

slow_test_the_warnings_of_the_compiler() {
    finds best_unset false 'the compiler warns in find_fit: .*best'
    finds no_return false 'the compiler warns in find_fit: .*return' coalescing-bal.rep
}

slow_test_a_wrong_macro_is_offered() {
    finds small_minimum false 'no room for it'
    finds links_overlap false 'half of which'
}
