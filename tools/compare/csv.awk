# Prints what rank.awk has read as CSV.

# A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe keeps it text.
function text_cell(text) {
    if (text ~ /^[ \t\r]*[-=+@]/)
        text = "'" text
    gsub(/"/, "\"\"", text)
    return "\"" text "\""
}

END {
    printf "rank,allocator,flags,valid_traces,traces,mean_util,kops,speed_over_libc,score"
    for (trace = 1; trace <= traces; trace++)
        printf ",%s", text_cell(trace_name[trace])
    print ",retried_at_32_bits,emulated,problem"
    for (rank = 1; rank <= NR; rank++) {
        n = order[rank]
        printf "%d,%s,%s,%d,%d,%s,%s,%s,%s", rank, text_cell(file[n]), text_cell(flags[n]), valid[n],
            traces, figure("%.6f", mean[n], 1), figure("%.1f", kops[n], 1), figure("%.4f", speed[n], 1),
            figure("%.4f", score[n] + 0, 1)
        for (trace = 1; trace <= traces; trace++)
            printf ",%s", figure("%.6f", util[n, trace], 1)
        printf ",%d,%d,%s\n", retried[n], emulated[n],
            text_cell(kind[n] != "" ? kind[n] ": " reason[n] : problem[n])
    }
}
