# shellcheck shell=sh
# Real programs at work, for the shim's tests and for `make bench`. Sourced.
# shellcheck disable=SC2016 # The quoted programs have their own $.

# shellcheck disable=SC2034 # for those who source this
WORKLOADS='shell sort compiler interpreter c++'

# The program that a workload needs.
workload_program() {
    case $1 in
    shell) echo bash ;;
    sort) echo sort ;;
    compiler) echo cc ;;
    interpreter) echo awk ;;
    c++) echo clang-format ;;
    esac
}

# workload_input LINES: prints the text that they read.
workload_input() {
    awk -v lines="$1" 'BEGIN {
        for (i = 1; i <= lines; i++) print i * 7919 % 100003, "word" i % 977, i * 31 % 1009, "of", i
    }'
}

# workload NAME INPUT PREFIX...: runs it, with the words of PREFIX before its command.
workload() {
    name=$1 input=$2
    shift 2
    case $name in
    shell)
        "$@" bash -c 'declare -A seen; n=0
            while read -r a b c && ((n++ < 30000)); do seen[$b]+="${a%7} "; list[n]=${c// /-}; done <"$0"
            for key in word1 word500; do echo "$(echo "${seen[$key]}")"; done; echo "${list[@]: -5}"' "$input"
        ;;
    sort) "$@" sort --parallel=4 -k2,2 -k1,1n "$input" ;;
    compiler) "$@" cc -O2 -I. -S -o - mm.c ;;
    interpreter)
        "$@" awk '{ line[NR] = $0; by[$2] = by[$2] " " $1; n[$1 "," $3]++ }
            END { for (k in n) keys++; for (i = 1; i <= NR; i += 997) print line[i]; print keys, by["word7"] }' "$input"
        ;;
    c++) "$@" clang-format --style=GNU mm.c driver/run/check.c driver/report/map_page.c ;;
    esac
}
