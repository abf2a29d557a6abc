# Reads clang's assembly for a Mac, and then its LLVM code. Prints the lines that verdict.awk takes for
# each variable that can be written, and for constructors.

function variable(symbol, bytes) {
    sub(/^_/, "", symbol)
    sub(/\$tlv\$init$/, "", symbol)
    print "symbol", symbol, "D", 0, bytes
}

function end_variable() {
    if (label != "")
        variable(label, size)
    label = ""
    size = 0
}

BEGIN {
    width[".byte"] = 1
    width[".short"] = 2
    width[".long"] = 4
    width[".quad"] = 8
}

$1 == ".section" || $1 == ".text" || $1 == ".data" || $1 == ".subsections_via_symbols" {
    end_variable()
    writable = $1 == ".data" || $2 ~ /^__DATA,__(thread_)?data/
}
writable && $1 ~ /:$/ {
    end_variable()
    label = substr($1, 1, length($1) - 1)
}
$1 in width { size += width[$1] }
$1 == ".space" || $1 == ".zero" { size += $2 }
$1 ~ /^\.asci[iz]$/ {
    text = $0
    gsub(/\\[0-7][0-7][0-7]|\\./, "x", text)
    match(text, /"[^"]*"/)
    size += RLENGTH - 2 + ($1 == ".asciz")
}
$1 == ".zerofill" && split($2, field, ",") >= 4 { variable(field[3], field[4]) }
$1 == ".comm" && split($2, field, ",") >= 2 { variable(field[1], field[2]) }
$1 == ".tbss" { variable(substr($2, 1, length($2) - 1), $3 + 0) }

/^@llvm\.global_[cd]tors / { print "hook"; next }
/^@[^ ]* = [a-z_ ]*global [[%{<]/ && !/ = external / && !/global %[^ ]*\* / {
    name = substr($1, 2)
    sub(/\.[0-9]+$/, "", name)
    sub(/^.*\./, "", name)
    print "aggregate", name
}
