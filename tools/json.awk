# Reads mdriver's own JSON, which has the totals on its first line and then a line for each trace.

# A key's value as it stands in the line: a number, a word, a string in its quotes, or "".
function json_raw(line, key,    at) {
    at = index(line, "\"" key "\": ")
    if (!at)
        return ""
    line = substr(line, at + length(key) + 4)
    match(line, /^("([^"\\]|\\.)*"|\[("([^"\\]|\\.)*"(, )?)*\]|[^,}]*)/)
    return substr(line, 1, RLENGTH)
}

# A raw value as plain text. null is "", and an escape for what is not printable is "?".
function json_text(raw,    text, at) {
    if (raw !~ /^"/)
        return raw == "null" ? "" : raw
    raw = substr(raw, 2, length(raw) - 2)
    while ((at = index(raw, "\\")) > 0) {
        text = text substr(raw, 1, at - 1)
        if (substr(raw, at + 1, 1) == "u") {
            text = text (substr(raw, at + 2, 4) == "003c" ? "<" : "?")
            raw = substr(raw, at + 6)
        } else {
            text = text substr(raw, at + 1, 1)
            raw = substr(raw, at + 2)
        }
    }
    return text raw
}

function json_get(line, key) {
    return json_text(json_raw(line, key))
}

function json_is_trace(line) {
    return line ~ /^ *[{]"name": /
}

