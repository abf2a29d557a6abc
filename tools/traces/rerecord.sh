#!/bin/sh
# Usage: rerecord.sh FOLDER
# The commands behind the recorded traces in traces/, for Debian 12. Other versions of the programs
# give other traces, so nothing runs this by itself.
# shellcheck disable=SC2016 # The quoted programs have their own $.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/../.." && pwd)
# shellcheck source=tools/lib.sh
. "$root/tools/lib.sh"
[ $# -eq 1 ] || die "usage: $0 FOLDER"
mkdir -p "$1/programs" "$1/held-out"
out=$(cd "$1" && pwd)
make_scratch
cd "$scratch"
text=/usr/share/common-licenses/GPL-3
cp "$root/variants/buddy.c" "$root/mm.h" "$root/memlib.h" "$root/config.h" .

# record NAME PROGRAM COMMAND...: the first 45,000 requests of PROGRAM, which COMMAND is or starts.
record() {
    name=$1 program=$2
    shift 2
    "$root/tools/record.sh" -b -n 45000 -p "$program" "$out/$name.rep" "$@" >/dev/null
}

# ---- The four in the default suite: binutils, which like a compiler of old works in 4 KiB chunks ----

target=--target=elf64-x86-64
ar x "$(g++ -print-file-name=libstdc++.a)"
wc -c ./*.o | sort -rn | awk 'NR > 1 && NR <= 49 { print $2 >("part" NR % 6 ".list") }'
for list in part?.list; do
    ld -r -o "${list%.list}.o" "@$list"
done
record ar-bal ar ar $target rcs parts.a part?.o
record objdump-bal objdump objdump $target -h part?.o
record size-bal size size $target part[2-4].o
record strings-bal strings strings $target -d -n 60 part[0-3].o

# ---- The harder suite ----

record programs/bash bash bash -c \
    'declare -A n; s=; for w in $(head -n 45 "$0"); do n[x${w//[^a-z]/}]+=1; s+="$w "; done' $text
record programs/cc1 cc1 gcc -O1 -S buddy.c
record programs/clang-format clang-format clang-format --style=LLVM mm.h memlib.h buddy.c
record programs/gawk gawk gawk \
    '{ for (i = 1; i <= NF; i++) at[tolower($i)] = at[tolower($i)] " " NR } END { asort(at) }' $text
record programs/git git git diff --no-index --stat --word-diff --patch --exit-code \
    /usr/include/asm-generic /usr/include/x86_64-linux-gnu/asm || true
record programs/jq jq jq -R -s \
    '[splits("\n")][:110] | map({line: ., words: split(" ")}) | group_by(.words | length)' $text
record programs/lua lua5.4 lua5.4 -e '
    local function tree(d) return d == 0 and {} or {tree(d - 1), tree(d - 1), name = "n" .. d} end
    local keep, s = {}, ""
    for i = 1, 120 do keep[i % 9] = tree(i % 8); s = s .. string.rep("x", i) end'
record programs/perl perl perl -ne \
    'push @{$at{lc $_}}, $. for split; $all .= $_; END { print "$_ @{$at{$_}}\n" for sort keys %at }' $text
record programs/python3 python3 env PYTHONMALLOC=malloc /usr/bin/python3 -S -c \
    'import sys; w = open(sys.argv[1]).read().split(); print(sorted({x: w.count(x) for x in w[:500]}))' $text
record programs/sqlite3 sqlite3 sqlite3 :memory: '
    create table t(k, v); create index i on t(v);
    with recursive c(x) as (select 1 union all select x + 1 from c where x < 2500)
        insert into t select x, printf("%d %.*c", x * 7919 % 1000, x % 200, "v") from c;
    delete from t where k % 3 = 0; select k % 50, group_concat(v) from t group by 1'

# ---- Programs that mm.c was not tuned on ----

printf '%s\n' '%token N' '%left "+" "-"' '%left "*" "/"' '%%' 's: %empty | s e ";";' \
    'e: N | e "+" e | e "-" e | e "*" e | e "/" e | "(" e ")";' >calc.y
record held-out/bison bison bison calc.y
printf '%s\n' 'file(STRINGS ${TEXT} lines LIMIT_COUNT 150)' 'foreach(line IN LISTS lines)' \
    'string(TOUPPER "${line}" line)' 'list(APPEND all "${line}")' 'endforeach()' >words.cmake
record held-out/cmake cmake cmake -DTEXT=$text -P words.cmake
awk 'BEGIN { print "digraph {"; for (i = 1; i < 90; i++) print i * 7 % 50, "->", i * i % 53; print "}" }' >graph.dot
record held-out/dot dot dot -Tsvg graph.dot
record held-out/make make make -n -p -C "$root" kit
record held-out/ruby ruby ruby --disable-gems -e \
    'p File.read(ARGV[0]).lines.map { |l| l.split.map(&:upcase).join("-") }.group_by(&:size)' $text
record held-out/tcc tcc tcc -I. -c buddy.c "$root/variants/explicit.c" "$root/variants/segregated.c"
