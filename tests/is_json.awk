# Exits 0 if the input is exactly one JSON object. Reduces it to tokens, then values to "v".
{ text = text $0 "\n" }
END {
    while (text != "") {
        if (match(text, /^"([^"\\\001-\037]|\\["\\\/bfnrt]|\\u[0-9a-f][0-9a-f][0-9a-f][0-9a-f])*"/))
            tokens = tokens "s"
        else if (match(text, /^(true|false|null|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?)/))
            tokens = tokens "v"
        else if (match(text, /^[][{}:,]/))
            tokens = tokens substr(text, 1, 1)
        else if (!match(text, /^[ \n]+/))
            exit 1
        text = substr(text, RLENGTH + 1)
    }
    if (tokens !~ /^[{]/)
        exit 1
    while (gsub(/\[([sv](,[sv])*)?\]|[{](s:[sv](,s:[sv])*)?[}]/, "v", tokens))
        continue
    exit tokens != "v"
}
