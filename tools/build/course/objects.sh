# shellcheck shell=sh disable=SC2154,SC2046,SC2086
# For course.sh: compiles a handout's driver, and learns from the objects what no setting shows. It runs
# in a copy of the handout. Each FILE.c becomes FILE.o in the folder `objects`.

# An old driver has what a new compiler takes for errors.
LENIENT='-O0 -fcommon -Wno-error=implicit-function-declaration -Wno-error=int-conversion -Wno-error=incompatible-pointer-types'

# The names of its timing functions, which become those of known_allocator.c.
FIXED_TIMER='-Dinit_fsecs=fixed_init_fsecs -Dfsecs=fixed_fsecs -Dfsec=fixed_fsec'

# If make could not be asked, any C file may be a part of the driver.
compile_objects() {
    mkdir -p objects
    if [ -n "$has_commands" ]; then list_compiled_files; else ls -- *.c; fi | awk -F/ '!seen[$NF]++' >"$scratch/sources"
    while IFS= read -r source; do
        name=${source##*/} macros=
        case $name in *[!A-Za-z0-9_.-]*) continue ;; mdriver.c) macros=$FIXED_TIMER ;; esac
        [ -n "$has_commands" ] || macros="$macros -DDRIVER"
        compile_as "$name" $LENIENT $macros -c -o "objects/${name%.c}.o" "./$source" 2>/dev/null &
    done <"$scratch/sources"
    wait
    for object in objects/*.o; do
        [ ! -f "$object" ] || posix_nm -g "$object" | awk -v file="$(basename "$object" .o)" '{ sub(/^_/, "", $1); print file, $2, $1 }'
    done >"$scratch/symbols"
}

# uses FILE PATTERN
uses() {
    grep -Eqx "$1 U ($2)" "$scratch/symbols"
}

# Prints "driver FILE" for the objects that its driver needs, and "helper FILE" for those that the
# course gives to the allocator: mm.c uses them, or the driver does not. The classic files are no helpers,
# and nor is another program or allocator.
sort_objects() {
    awk -v is_all_linked="$has_commands" '
        function reach(file, set,    i, count, names) {
            if (file == "" || file in set || (file in is_other && file != "mdriver" && file != "mm"))
                return
            set[file] = 1
            count = split(needs[file], names, " ")
            for (i = 1; i <= count; i++)
                if (home[names[i]] != "mm" && home[names[i]] != "mdriver")
                    reach(home[names[i]], set)
        }
        { files[$1] = 1 }
        $2 == "U" { needs[$1] = needs[$1] " " $3; next }
        $3 == "main" || $3 == "mm_malloc" { is_other[$1] = 1 }
        home[$3] !~ /^(mm|memlib)$/ { home[$3] = $1 }
        END {
            split("", of_driver); split("", of_mm)
            reach("mdriver", of_driver); reach("memlib", of_driver); reach("mm", of_mm)
            for (file in files) {
                if (file in of_driver)
                    print "driver", file
                if (file !~ /^(mm|memlib|fsecs|fcyc|ftimer|clock)$/ && !(file in is_other) &&
                    (file in of_mm || (is_all_linked && "mdriver" in files && !(file in of_driver))))
                    print "helper", file
            }
        }' "$scratch/symbols" | sort
}

# objects_of driver|helper: their names, with no ending.
objects_of() {
    sort_objects | sed -n "s/^$1 //p"
}

# Links its driver with known_allocator.c, which also keeps it from the network and the shell. A driver
# that could start a program in another way, or delete a file, is not linked.
link_their_driver() {
    [ -f objects/mdriver.o ] || return 1
    set --
    for file in $(objects_of driver); do
        ! uses "$file" 'v?fork|exec[lv].*|posix_spawnp?|syscall|dlopen|unlink|remove|rename' || return 1
        set -- "$@" "objects/$file.o"
    done
    grep -qx 'memlib T mem_sbrk' "$scratch/symbols" || set -- -Dmem_sbrk=mm_sbrk "$@"
    run_cc -iquote "$out" -DINIT_SUCCESS="$is_bool" -o their-driver "$root/tools/build/course/known_allocator.c" "$@" -lm -pthread
} 2>/dev/null

# check_formula SETTINGS: runs its driver, and prints what check_formula.c says of those settings.
check_formula() {
    mkdir -p draft known
    cp "$1" draft/course_settings.h
    run_cc -std=gnu11 -DCOURSE_FOLDER -iquote "$root" -iquote draft -o check-formula \
        "$root/tools/build/course/check_formula.c" -lm 2>/dev/null &
    link_their_driver
    wait
    [ -f their-driver ] && ./check-formula 2>/dev/null
}
