#!/bin/sh
# Usage: embed.sh PAGE.html
# Prints a page as a C array of its lines. A line "@include FILE" becomes that file's lines, and
# "@data" becomes NULL: the place for the driver's own output.
LC_ALL=C awk -v folder="${1%/*}" '
    function emit(line,    text, i, c) {
        for (i = 1; i <= length(line); i++) {
            c = substr(line, i, 1)
            text = text (index("\\\"?", c) ? "\\" : "") c # ? could start a trigraph
        }
        print "    \"" text "\\n\","
    }
    BEGIN { print "static const char *const page_lines[] = {" }
    $1 == "@include" { while ((getline line <(folder "/" $2)) > 0) emit(line); next }
    $1 == "@data" { print "    NULL,"; next }
    { emit($0) }
    END { print "};" }' "$1"
