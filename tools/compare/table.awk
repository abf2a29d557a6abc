# Prints what rank.awk has read, in `width` columns.

function clip(text, room) {
    return length(text) <= room ? text : substr(text, 1, room - 2) ".."
}

# The folder that all the labels start with tells none of them apart.
function common_folder(    folder, n) {
    folder = label[1]
    sub(/[^\/]*$/, "", folder)
    for (n = 2; n <= NR; n++)
        while (folder != "" && index(label[n], folder) != 1)
            sub(/[^\/]*\/$/, "", folder)
    return folder
}

# Keeps both ends of a long name, since submissions differ at either.
function short_name(n,    name, mark, room) {
    name = substr(label[n], length(folder) + 1)
    mark = retried[n] ? " (32-bit)" : ""
    room = name_width - length(mark)
    if (length(name) > room)
        sub(/\/mm\.c$/, "/", name)
    if (length(name) > room)
        name = substr(name, 1, int(room / 2) - 1) ".." substr(name, length(name) - room + int(room / 2) + 2)
    return name mark
}

function util_cells(n, first,    trace, text, percent) {
    for (trace = first; trace < first + per_line; trace++) {
        percent = n ? figure("%.0f", util[n, trace], 100) : trace
        if (trace > traces)
            percent = ""
        else if (percent == "")
            percent = "-"
        else if (n && percent + 0 == 100 && cell_width == 3)
            percent = 99
        text = text sprintf("%" cell_width "s", percent)
    }
    return text
}

# Row 0 is the heading. Traces that do not fit go on further lines.
function print_row(n, rank, name, count, totals,    first, line) {
    printf "%" rank_width "s %-" name_width "s %2s%s%s\n", rank, name, count, util_cells(n, 1), totals
    for (first = 1 + per_line; first <= traces; first += per_line) {
        line = sprintf("%" (rank_width + name_width + 4) "s%s", "", util_cells(n, first))
        sub(/ +$/, "", line)
        print line
    }
}

function print_entry(rank, n,    timing) {
    if (problem[n] != "" || !valid[n]) {
        print clip(sprintf("%" rank_width "d %-" name_width "s %2d %s", rank, short_name(n), 0,
                           problem[n] != "" ? problem[n] : words[kind[n]] ": " reason[n]), width)
        return
    }
    timing = sprintf("%7s%5s", figure("%.0f", kops[n], 1) (emulated[n] ? "e" : ""),
                     figure(speed[n] + 0 < 0.995 ? "%.2f" : speed[n] + 0 < 99 ? "%.1f" : "%.0f", speed[n], 1))
    any_emulated += emulated[n]
    print_row(n, rank, short_name(n), valid[n],
              sprintf("%5s%12s%6s", figure(mean[n] + 0 < 0.9995 ? "%.1f" : "%.0f", mean[n], 100),
                      kind[n] != "" ? words[kind[n]] : timing, figure("%.1f", score[n], 1)))
}

function print_legend(    trace, line, item) {
    print ""
    print "ok: valid traces. libc: speed over libc's. Numbered columns: utilization in %"
    line = cell_width == 3 ? "(99 at most)" : ""
    for (trace = 1; trace <= traces; trace++) {
        item = trace " " trace_name[trace]
        sub(/(-bal)?\.rep$/, "", item)
        if (length(line item) + 2 > width) {
            print line
            line = ""
        }
        line = line (line == "" ? "" : "  ") item
    }
    print line
    if (any_emulated)
        print "e: timed under emulation, so far slower than on real hardware."
}

END {
    words["crash"] = "crashes"
    words["exit"] = "exits"
    words["hang"] = "hangs"
    words["timeout"] = "too slow"
    words["out of heap"] = "out of heap"
    words["wrong"] = "incorrect"

    if (width < 80)
        width = 80
    folder = common_folder()
    rank_width = length(NR "")
    name_width = length("allocator")
    for (n = 1; n <= NR; n++)
        if (length(label[n]) - length(folder) + 9 * retried[n] > name_width)
            name_width = length(label[n]) - length(folder) + 9 * retried[n]
    room = width - rank_width - 4 - 23 # for the name and the traces
    cell_width = name_width + 4 * traces <= room ? 4 : 3
    per_line = int((room - (name_width < 17 ? name_width : 17)) / cell_width)
    if (per_line > traces)
        per_line = traces
    if (name_width > room - per_line * cell_width)
        name_width = room - per_line * cell_width

    if (folder != "")
        print clip("In " folder, width)
    print_row(0, "#", "allocator", "ok", sprintf("%5s%7s%5s%6s", "mean", "Kops", "libc", "score"))
    for (rank = 1; rank <= NR; rank++)
        print_entry(rank, order[rank])
    print_legend()
}
