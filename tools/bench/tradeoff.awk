# Draws lines of "UTILIZATION SPEED NAME" as an SVG. A peer has "-" for its utilization, and is a line.

function x_of(speed) {
    return LEFT + (log(speed) - log(slowest)) / (log(fastest) - log(slowest)) * (RIGHT - LEFT)
}

function y_of(util) {
    return BOTTOM - (util - lowest) / (100 - lowest) * (BOTTOM - TOP)
}

function label(x, y, anchor, words, more) {
    gsub(/&/, "\\&amp;", words)
    gsub(/</, "\\&lt;", words)
    printf "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"%s>%s</text>\n", x, y, anchor, more, words
}

function line(x1, y1, x2, y2, style) {
    printf "<line x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\" %s/>\n", x1, y1, x2, y2, style
}

BEGIN {
    LEFT = 60; RIGHT = 740; TOP = 20; BOTTOM = 410
    slowest = fastest = 1
    lowest = 80
}

{
    util[NR] = $1
    speed[NR] = $2 < 0.001 ? 0.001 : $2
    name[NR] = $0
    sub(/^ *[^ ]+ +[^ ]+ +/, "", name[NR])
    while (slowest > speed[NR] / 1.2) slowest /= 2
    while (fastest < speed[NR] * 1.2) fastest *= 2
    while ($1 != "-" && lowest > $1 + 0) lowest -= 10
}

END {
    print "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 760 460\" font-family=\"sans-serif\" font-size=\"12\">"
    print "<title>Utilization against speed</title>\n<rect width=\"760\" height=\"460\" fill=\"white\"/>"
    for (tick = lowest; tick <= 100; tick += 10) {
        line(LEFT, y_of(tick), RIGHT, y_of(tick), "stroke=\"#e4e7eb\"")
        label(LEFT - 6, y_of(tick) + 4, "end", tick "%")
    }
    for (tick = slowest; tick <= fastest; tick *= 2)
        label(x_of(tick), BOTTOM + 16, "middle", (tick < 1 ? "1/" 1 / tick : tick))
    label((LEFT + RIGHT) / 2, BOTTOM + 38, "middle", "speed over libc's malloc")
    label(0, 0, "middle", "utilization", " transform=\"translate(14 " (TOP + BOTTOM) / 2 ") rotate(-90)\"")

    for (n = 1; n <= NR; n++) {
        x = x_of(speed[n])
        if (util[n] == "-") {
            line(x, TOP, x, BOTTOM, "stroke=\"#8a939e\" stroke-dasharray=\"4 3\"")
            label(0, 0, "start", name[n], " fill=\"#59626d\" transform=\"translate(" x - 3 " " BOTTOM - 6 - 62 * (peers++ % 2) ") rotate(-90)\"")
            continue
        }
        # A label goes below its point if another point is just above.
        y = y_of(util[n]) - 9
        for (m = 1; m <= NR; m++) {
            rise = util[m] == "-" ? 0 : y_of(util[n]) - y_of(util[m])
            if ((x - x_of(speed[m])) ^ 2 < 75 ^ 2 && rise > 0 && rise < 40)
                y = y_of(util[n]) + 18
        }
        printf "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"5\" fill=\"%s\"/>\n", x, y_of(util[n]), (n == 1 ? "#d97706" : "#173f9e")
        label(x, y, "middle", name[n])
    }
    print "</svg>"
}
