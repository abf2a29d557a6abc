# Prints Gradescope's results.json, from mdriver's JSON in the file $RESULT, if there is one, and the
# ASCII text in the file $FEEDBACK.

function file_as_string(path,    line, text, i, c) {
    while ((getline line <path) > 0) {
        for (i = 1; i <= length(line); i++) {
            c = substr(line, i, 1)
            text = text (c == "\\" || c == "\"" ? "\\" : "") c
        }
        text = text "\\n"
    }
    return "\"" text "\""
}

function test(name, passed, output) {
    return sprintf("{\"name\": %s, \"status\": \"%s\", \"output\": %s}", name,
                   passed ? "passed" : "failed", output)
}

# The message and the notes are JSON strings already, and are joined as they are.
function trace_test(line,    output, notes) {
    if (json_get(line, "valid") == "true") {
        output = sprintf("Utilization %.1f%%", 100 * json_get(line, "util"))
        if (json_get(line, "kops") != "")
            output = output sprintf(", %.0f Kops", json_get(line, "kops"))
        return test(json_raw(line, "name"), 1, "\"" output "\"")
    }
    output = json_raw(line, "message")
    notes = json_raw(line, "notes")
    gsub(/", "/, "\\\\n", notes)
    return test(json_raw(line, "name"), 0, "\"Line " json_get(line, "line") ": " \
                substr(output, 2, length(output) - 2) "\\n" substr(notes, 3, length(notes) - 3))
}

BEGIN {
    feedback = file_as_string(ENVIRON["FEEDBACK"])
    getline totals <ENVIRON["RESULT"]
    while ((getline line <ENVIRON["RESULT"]) > 0)
        if (json_is_trace(line))
            tests = tests (tests == "" ? "" : ",\n  ") trace_test(line)
    if (tests == "")
        tests = test("\"mm.c is there, compiles and keeps the rules\"", 0, feedback)

    # A few valid traces must not win the leaderboard.
    complete = json_get(totals, "valid") == "true"
    printf "{\"score\": %.0f,\n", json_get(totals, "graded_score")
    print " \"output\": " feedback ","
    print " \"tests\": [\n  " tests "],"
    printf " \"leaderboard\": [{\"name\": \"Score\", \"value\": %.2f},\n", json_get(totals, "graded_score")
    printf "  {\"name\": \"Utilization\", \"value\": %.2f},\n", 100 * json_get(totals, "util")
    printf "  {\"name\": \"Kops\", \"value\": %.0f}]}\n", complete ? json_get(totals, "kops") : 0
}
