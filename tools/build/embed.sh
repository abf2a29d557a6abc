#!/bin/sh
# Usage: embed.sh PAGE.html
# Prints a C file that defines the arrays of driver/report/page.h. A line "@include FILE" becomes that
# file's lines, and the line "@data" ends the first array.
LC_ALL=C awk -v folder="${1%/*}" '
    function emit(line,    text, i, c) {
        for (i = 1; i <= length(line); i++) {
            c = substr(line, i, 1)
            text = text (index("\\\"?", c) ? "\\" : "") c # ? could start a trigraph
        }
        print "    \"" text "\\n\","
    }
    BEGIN { print "#include \"driver/report/page.h\"\nconst char *const page_before_data[] = {" }
    $1 == "@include" { while ((getline line <(folder "/" $2)) > 0) emit(line); next }
    $1 == "@data" { print "    0};\nconst char *const page_after_data[] = {"; next }
    { emit($0) }
    END { print "    0};" }' "$1"
