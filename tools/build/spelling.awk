# Usage: awk -f spelling.awk config.h PREPROCESSED
# Finds a misspelt setting in a course's file, which the second argument has as `cc -E -dD` prints it. That is
# a macro that nothing uses, and whose name is within two edits of a setting's. Any other macro is the course's own.

function least(a, b, c) {
    return a < b ? (a < c ? a : c) : (b < c ? b : c)
}

# The Levenshtein distance: the fewest letters to add, drop or change.
function edits(a, b,    i, j, table) {
    for (i = 0; i <= length(a); i++)
        for (j = 0; j <= length(b); j++)
            table[i, j] = !i || !j ? i + j : least(table[i - 1, j] + 1, table[i, j - 1] + 1,
                table[i - 1, j - 1] + (substr(a, i, 1) != substr(b, j, 1)))
    return table[length(a), length(b)]
}

function nearest_setting(name,    setting, best, fewest) {
    fewest = MOST_EDITS + 1
    for (setting in is_setting) {
        if ((length(name) - length(setting)) ^ 2 < fewest ^ 2 && edits(name, setting) < fewest) {
            fewest = edits(name, setting)
            best = setting
        }
    }
    return best
}

function note_uses(text,    words, i) {
    sub(/\/[*\/].*/, "", text)
    for (i = split(text, words, /[^A-Za-z0-9_]+/); i > 0; i--)
        is_used[words[i]] = 1
}

# The preprocessor's output has no conditions, so they are read from the file itself.
function note_conditions(path,    text) {
    if (is_read[path]++)
        return
    while ((getline text <path) > 0)
        if (text ~ /^[ \t]*#[ \t]*(if|elif)/)
            note_uses(text)
}

BEGIN {
    MOST_EDITS = 2
    split("COURSE_NAME ALIAS_TRACEFILES PKU_FAMILY CMU_FAMILY", words, " ") # These have no default.
    for (i in words)
        is_setting[words[i]] = 1
}

NR == FNR {
    if ($1 == "#ifndef" && $2 != "CONFIG_H")
        is_setting[$2] = 1
    next
}
$1 == "#" && $2 ~ /^[0-9]+$/ {
    line = $2
    file = substr($0, index($0, "\"") + 1)
    is_ours = $0 !~ /" ([12] )?3/ && file !~ /^<built-in>/
    sub(/"[^"]*$/, "", file)
    sub(/^\.\//, "", file)
    if (is_ours && file ~ /\.h$/)
        note_conditions(file)
    next
}
is_ours && $1 == "#define" {
    names[++count] = $2
    place[count] = file ":" line
    $2 = ""
}
is_ours {
    note_uses($0)
    line++
}

END {
    for (i = 1; i <= count; i++) {
        if (names[i] in is_used || names[i] in is_setting || (setting = nearest_setting(names[i])) == "")
            continue
        printf "%s: error: %s is no setting, and nothing uses it. Did you mean %s?\n", place[i], names[i], setting
        is_misspelt = 1
    }
    exit is_misspelt
}
