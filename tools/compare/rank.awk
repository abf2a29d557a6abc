# Reads each entry's result from the folder $RESULTS/N, and ranks them. table.awk or csv.awk prints.
#
# For entry n: label, file, flags, problem (why it has no figures), valid, util[n, trace], mean, kops,
# speed, score, kind and reason (of its first failed trace), retried and emulated. order[rank] is n.

function read_result(n, path,    line, trace) {
    while ((getline line <path) > 0) {
        if (line ~ /^[{]"course"/) {
            problem[n] = ""
            mean[n] = json_get(line, "util")
            kops[n] = json_get(line, "kops")
            speed[n] = json_get(line, "speed_over_libc")
            score[n] = json_get(line, "score")
            emulated[n] = json_get(line, "emulated") == "true"
        } else if (json_is_trace(line)) {
            traces = ++trace
            trace_name[trace] = json_get(line, "name")
            util[n, trace] = json_get(line, "util")
            if (json_get(line, "valid") == "true") {
                valid[n]++
            } else if (kind[n] == "") {
                kind[n] = json_get(line, "kind")
                reason[n] = trace_name[trace] ":" json_get(line, "line") ": " json_get(line, "message")
            }
        }
    }
    close(path)
}

# The unrounded score decides, then the valid traces, then space, then speed.
function ranks_above(a, b) {
    if (score[a] + 0 != score[b] + 0)
        return score[a] + 0 > score[b] + 0
    if (valid[a] != valid[b])
        return valid[a] > valid[b]
    if (mean[a] + 0 != mean[b] + 0)
        return mean[a] + 0 > mean[b] + 0
    return kops[a] + 0 > kops[b] + 0
}

function figure(format, value, scale) {
    return value == "" ? "" : sprintf(format, value * scale)
}

{
    folder = ENVIRON["RESULTS"] "/" NR
    label[NR] = $1
    flags[NR] = $2
    gsub(/^ +| +$/, "", flags[NR])
    file[NR] = $3
    valid[NR] = 0
    getline problem[NR] <(folder "/problem")
    close(folder "/problem")
    gsub(/[^ -~]/, "?", problem[NR])
    retried[NR] = (getline unused <(folder "/retried")) >= 0
    close(folder "/retried")
    read_result(NR, folder "/result.json")

    for (place = NR; place > 1 && ranks_above(NR, order[place - 1]); place--)
        order[place] = order[place - 1]
    order[place] = NR
}
