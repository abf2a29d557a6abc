# Reads the commands that `make -n` prints. For the first one that compiles each C file, prints a line
# "FILE<tab>WORD" for each of its words, with the shell's quotes taken off.

function end_word() {
    if (has_word && count && words[count] ~ /^-[DUI]$/)
        words[count] = words[count] word
    else if (has_word)
        words[++count] = word
    word = ""
    has_word = 0
}

function is_compiler(    i) {
    for (i = 1; i <= count && i <= 3; i++) # It may come after ccache, or a variable.
        if (words[i] ~ /(^|[\/-])(g?cc|clang|c99|[gc]\+\+)(-[0-9.]+)?$/)
            return 1
    return 0
}

function end_command(    i, j, file, builds) {
    end_word()
    builds = is_compiler()
    for (i = 1; i <= count; i++)
        if (words[i] ~ /^-(E|MM?)$/)
            builds = 0
    for (i = 1; builds && i <= count; i++) {
        file = words[i]
        sub(/^\.\//, "", file)
        if (file ~ /^[^-].*\.c$/ && !seen[file]++)
            for (j = 1; j <= count; j++)
                print file "\t" words[j]
    }
    count = 0
}

{
    sub(/\r$/, "")
    goes_on = sub(/\\$/, "")
    for (at = 1; at <= length($0); at++) {
        c = substr($0, at, 1)
        if (c == quote) {
            quote = ""
        } else if (!quote && c ~ /['"]/) {
            quote = c
            has_word = 1
        } else if (!quote && c ~ /[ \t]/) {
            end_word()
        } else if (!quote && c ~ /[;&|]/) {
            end_command()
        } else {
            word = word (c == "\\" && quote != "'" ? substr($0, ++at, 1) : c)
            has_word = 1
        }
    }
    if (!goes_on) {
        quote = ""
        end_command()
    }
}
