# Reads `readelf -SsW` of an object. Prints "hook" for each thing in it that could run outside the interface:
# in the driver's own process, where no filter stops it. Only sections that are known to be harmless pass.
# With `has_sanitizer`, so do the constructors that sanitizers and profilers add, which have the first priorities.

# An older gcc names the section .ctors, and counts its priority down from 65535.
function is_early_constructor(section,    parts) {
    split(section, parts, ".")
    if (section ~ /^\.[cd]tors\.[0-9]+$/)
        return 65535 - parts[3] <= 101
    return section ~ /^\.(init|fini)_array\.[0-9]+$/ && parts[3] + 0 <= 101
}

function is_harmless(section) {
    if (has_sanitizer && is_early_constructor(section))
        return 1
    return section ~ /^\.(text|l?data|l?bss|l?rodata|tdata|tbss|note|gcc_except_table)(\.|$)/ ||
        section ~ /^(\.eh_frame|\.sframe|[A-Za-z_][A-Za-z0-9_]*)$/
}

# [ 1] NAME TYPE ADDRESS OFFSET SIZE ENTRY_SIZE FLAGS LINK INFO ALIGNMENT
sub(/^ *\[ *[1-9][0-9]*\] /, "") {
    if (!is_harmless($1) && ($(NF - 3) ~ /A/ || $1 ~ /^\.(init|fini|preinit|ctors|dtors|interp)/))
        print "hook"
    next
}

# The loader calls an indirect function to choose its code. A name with a version replaces one of libc's.
$1 ~ /^[0-9]+:$/ && (/ IFUNC |<OS specific>: 10 / || (/@/ && !/ UND /)) { print "hook" }
