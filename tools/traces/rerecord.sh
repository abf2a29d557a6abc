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
mkdir -p "$1/programs" "$1/small" "$1/held-out"
out=$(cd "$1" && pwd)
make_scratch
cd "$scratch"
text=/usr/share/common-licenses/GPL-3
cp "$root/variants/buddy.c" "$root/mm.h" "$root/memlib.h" "$root/config.h" .

# record NAME PROGRAM COMMAND...: the first $most requests of PROGRAM, which COMMAND is or starts.
most=45000
record() {
    name=$1 program=$2
    shift 2
    "$root/tools/record.sh" -b -n $most -p "$program" "$out/$name.rep" "$@" >/dev/null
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

# ---- Small programs, whole ----

LC_ALL=C.UTF-8 record small/date date date -u -d @0
LC_ALL=C record small/diff diff diff $text "${text%3}2" || true
LC_ALL=C record small/du du du -s /usr/include/asm-generic
LC_ALL=C.UTF-8 record small/grep grep grep -c 'free.*software' $text
LC_ALL=C record small/id id id
LC_ALL=C.UTF-8 record small/sed sed sed -n 's/^ *\([0-9][0-9]*\)\. /\1 /p' $text
LC_ALL=C.UTF-8 record small/stat stat stat /usr
LC_ALL=C record small/tar tar tar -cf /dev/null -C /usr/share common-licenses

# ---- Programs that mm.c was not tuned on ----

printf '%s\n' 'file(STRINGS ${TEXT} lines LIMIT_COUNT 150)' 'foreach(line IN LISTS lines)' \
    'string(TOUPPER "${line}" line)' 'list(APPEND all "${line}")' 'endforeach()' >words.cmake
record held-out/cmake cmake cmake -DTEXT=$text -P words.cmake
awk 'BEGIN { print "digraph {"; for (i = 1; i < 90; i++) print i * 7 % 50, "->", i * i % 53; print "}" }' >graph.dot
record held-out/dot dot dot -Tsvg graph.dot
record held-out/make make make -n -p -C "$root" prepare
record held-out/ruby ruby ruby --disable-gems -e \
    'p File.read(ARGV[0]).lines.map { |l| l.split.map(&:upcase).join("-") }.group_by(&:size)' $text

most=25000
awk 'BEGIN {
    print "%token N\n%%\ns: e0;"
    for (i = 0; i < 300; i++) printf "e%d: e%d | e%d \"op%d\" e%d { $$ = $1 + $3; };\n", i, i + 1, i, i, i + 1
    print "e300: N | \"(\" e0 \")\";"
}' >calc.y
record held-out/bison bison bison calc.y
record held-out/cppcheck cppcheck cppcheck -q --enable=style buddy.c
gcc -g -c buddy.c
record held-out/gdb gdb gdb -nx -batch -ex 'info functions' -ex 'disassemble /s mm_malloc' buddy.o
awk 'BEGIN { print "changequote({,})" } NF { gsub(/[^A-Za-z ]/, ""); print "define({l" NR "}, {" $0 "})translit(l" NR ", a-z, A-Z) patsubst(l" NR ", { +}, -)" }' $text >lines.m4
record held-out/m4 m4 m4 lines.m4
awk 'BEGIN { print "bits 64\n%macro step 2\nmov rax, %1\nadd rax, %2\n%endmacro"
    for (i = 1; i < 3000; i++) print "label" i ": step " i ", " i * 7 "\njnz label" 1 + i * 31 % 2999 }' >steps.asm
record held-out/nasm nasm nasm -f elf64 steps.asm
record held-out/node node node -e \
    'const n = {}; for (const w of fs.readFileSync(process.argv[1], "utf8").split(/\s+/)) n[w] = (n[w] ?? 0) + 1; console.log(n)' $text
cat /usr/share/common-licenses/* >licenses.txt
record held-out/vim vim.tiny vim.tiny -u NONE -e -s -c '%s/the/THE/g' -c 'g/^$/d' -c 'g/^/m0' -c 'wq' licenses.txt
awk 'BEGIN { print "<text>" } { gsub(/[<>&]/, ""); printf "<line n=\"%d\">", NR; for (i = 1; i <= NF; i++) printf "<w>%s</w>", $i; print "</line>" }
    END { print "</text>" }' $text >words.xml
record held-out/xmllint xmllint xmllint --xpath 'count(//line[w = "the"])' words.xml
record held-out/zsh zsh zsh -f -c 'typeset -A n; for w in ${=$(<$0)}; do n[${w:l}]+=x; done; print ${(ko)n}' $text
