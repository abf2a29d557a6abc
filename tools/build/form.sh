#!/bin/sh
# Usage: form.sh FORM OBJECT...
# Makes one form of the allocator, and lists what the linker needs for it in MM_BUILD/FORM.objects.
#
#   main                 the one that is scored. make has compiled it
#   ilp32                with 4-byte pointers, for the second try: see driver/bind/ilp32.h
#   instrumented         it reports each access to the driver: see driver/bind/hooks.c
#   ilp32-instrumented   both
#
# A form is the allocator's objects and driver/bind/binding.c, which puts its functions in a table. The
# allocator's global names are made local, so that they meet neither another form's nor the driver's.
# Each form is then linked with the OBJECTs alone, to find a function that nothing defines. If any but
# the main form fails, its list is empty, and MM_BUILD/FORM/log says why.
# shellcheck disable=SC2046,SC2086 # The flags are lists of words, and paths in MM_BUILD have no blanks.
set -u
. tools/lib.sh
. tools/build/units.sh
load_units
form=$1
shift
folder=$MM_BUILD/$form

table=mm_$form width=$(width_of "$form") instrument=$(instrumentation_of "$form") defines='' kept_names=''
case $form in
main) table=mm_allocator kept_names=--keep-global-symbols=$DRIVER/bind/interface.names ;;
ilp32-instrumented) table=mm_ilp32_instrumented ;;
esac

# Turns a list of global names into lines of "OLD NEW".
new_names() {
    sed "s/.*/& &_in_$table/"
}

# ---- Compiling ----

# With no objcopy, as on a Mac, new names alone keep the forms apart.
rename_in_compiler() {
    new_names <"$MM_BUILD/globals" | cat - "$DRIVER/bind/hooks.names" | renaming_header >$folder/names.h
    defines="$defines -DOTHER_FORM -include $folder/names.h"
}

# Sets $objects, and $names to their global symbols.
compile_allocator() {
    from=$MM_BUILD
    if [ "$form" != main ]; then
        [ -n "$OBJCOPY" ] || rename_in_compiler
        compile_form "$form" $folder $defines || return
        from=$folder
    fi
    objects=
    for unit in $units; do objects="$objects $from/$unit.o"; done
    names=$(symbols -g $objects)
}

# has_symbol TYPES NAME: as nm lists it, with or without a suffix of ours.
has_symbol() {
    case "$names
" in *[$1]" $2
"* | *[$1]" $2_in_mm"*) ;; *) return 1 ;; esac
}

require_functions() {
    ! has_symbol U mem_map && ! has_symbol U mem_unmap ||
        refuse 'it is written for a course whose interface is not offered: its memlib has mem_map, and no mem_sbrk.'
    has_symbol TW mm_malloc || ! has_symbol TW malloc || refuse "it is written for PKU's lab. Use COURSE=pku."
    for name in mm_init mm_malloc mm_free; do
        has_symbol TW $name || refuse "it does not define $name"
    done
}

compile_binding() {
    for name in mm_realloc mm_calloc mm_checkheap team; do
        ! has_symbol BCDGRSTVW $name || defines="$defines -DDEFINES_$name"
    done
    eval "$MM_CC $COMMON_FLAGS" -w -g0 -fno-lto -DTABLE=$table $defines ${width:+-DILP32} ${instrument:+-DINSTRUMENTED} \
        @$MM_BUILD/binding.flags -c -o $folder/binding.o $DRIVER/bind/binding.c
}

# ---- Linking ----

# MMFLAGS may ask for a profiler, which needs the same flag for the link.
profiler_flag() {
    for name in mcount _mcount __fentry__; do ! has_symbol U $name || echo -pg; done
    for name in __gcov_init llvm_gcov_init; do ! has_symbol U $name || echo --coverage; done
}

# x32 code is 64-bit code, but its files say otherwise. On aarch64 the assembler has seen to this.
relabel() {
    relabelled=
    for object in $objects; do
        "$OBJCOPY" -O elf64-x86-64 $object $folder/${object##*/}64 || return
        relabelled="$relabelled $folder/${object##*/}64"
    done
    objects=$relabelled
}

# join_objects LINKER_FLAG...: makes them one, in which only the table is global. A name with a dot in
# it is the compiler's own. Where both have one, the binding's is kept, since it runs in the driver's process.
join_objects() {
    [ -z "$width" ] || ! grep -q -e -mx32 "${width#@}" || relabel || return
    eval "${CONFINE:-} $LINK" -fno-sanitize=all -fno-lto -r -nostdlib -Wl,-d '"$@"' -o $folder/joined.o $folder/binding.o $objects || return
    objects=$folder/joined.o
    [ -z "$instrument" ] || "$OBJCOPY" --redefine-syms=$DRIVER/bind/hooks.names $objects || return
    "$OBJCOPY" --wildcard -G $table -G ${table}_code -G '*.*' $kept_names ${width:+--redefine-syms=$DRIVER/bind/ilp32.names} $objects
}

# gdb, gprof and valgrind must see each of the allocator's names and lines once: in the main form. So
# the other forms are linked without them. The driver looks their lines up in the program `alone`,
# which facts.sh gives it. Constructors go too, as they would run whether the form is used or not.
strip_object() {
    printf '%s\n' "$names" | global_names | new_names >$folder/names
    "$OBJCOPY" --strip-unneeded --redefine-syms=$folder/names -R '*.init_array*' -R '*.fini_array*' \
        -R '*.ctors*' -R '*.dtors*' $objects $folder/stripped.o || return
    objects=$folder/stripped.o
    readelf -sW $folder/alone | awk -v code=${table}_code '$NF == code { print "0x" $2 }' >$folder/code-address
}

make_form() {
    compile_allocator || return
    require_functions
    compile_binding || return
    if [ -z "$OBJCOPY" ]; then
        objects="$objects $folder/binding.o"
    elif [ "$form" = main ]; then
        join_objects || return
    else
        # With all code in one section, its order is the same in any program.
        echo "SECTIONS { .text : { ${table}_code = .; *(.text .text.*) } }" >$folder/script.ld
        join_objects -T $folder/script.ld || return
    fi
    profiler=$(profiler_flag)
    [ -z "$profiler" ] || : >$folder/is-profiled
    eval "${CONFINE:-} $LINK" -o $folder/alone $objects '"$@"' $profiler ${width:+-no-pie} "$LIBRARIES" || return
    [ -z "$OBJCOPY" ] || [ "$form" = main ] || strip_object || return
    echo $objects $profiler ${width:+-no-pie}
}

rm -rf $folder "$PROGRAM"
mkdir $folder || exit
if [ "$form" = main ]; then
    list=$(make_form "$@") || exit
else
    list=$(make_form "$@" 2>$folder/log) || list=
fi
printf '%s' "${list:+$list }" >$folder.objects
