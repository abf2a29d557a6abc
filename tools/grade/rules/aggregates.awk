# Reads `readelf --debug-dump=info`. Prints "aggregate NAME" for each variable with a fixed address
# whose type is an array, a struct or a union.

/^ *<[0-9]+><[0-9a-f]+>:/ {
    entry = $1
    gsub(/^<[0-9]+><|>:$/, "", entry)
    tag[entry] = $NF
}
/DW_AT_name/ { name[entry] = $NF }
/DW_AT_(type|specification)/ && match($0, /<0x[0-9a-f]+>/) {
    refers_to[entry] = substr($0, RSTART + 3, RLENGTH - 4)
}
/DW_AT_location.*(DW_OP_addr|_tls_)/ { is_static[entry] = 1 }

END {
    for (entry in is_static) {
        variable = entry in name ? name[entry] : name[refers_to[entry]]
        for (type = entry; tag[type] ~ /variable|typedef|const|volatile|atomic/;)
            type = refers_to[type]
        if (tag[type] ~ /array|structure|union/)
            print "aggregate", variable
    }
}
