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

table=mm_$(echo "$form" | tr - _) width=$MM_WIDTH_FLAGS instrument='' defines='' kept_names=''
case $form in
main) table=mm_allocator kept_names=--keep-global-symbols=$DRIVER/bind/interface.names ;;
ilp32*) width=$ILP32_FLAGS ;;
esac
case $form in *instrumented) instrument=$INSTRUMENT_FLAGS defines=-DINSTRUMENTED ;; esac
link_flags="$(cat "$MM_BUILD/link.flags")${width:+ -no-pie}"

# Lines of "OLD NEW" for the allocator's global names.
new_names() {
    sed "s/.*/& &_in_$table/" "$MM_BUILD/globals"
}

# With no objcopy, as on a Mac, new names alone keep the forms apart.
rename_in_compiler() {
    new_names | cat - "$DRIVER/bind/hooks.names" | renaming_header >"$folder/names.h"
    defines="$defines -DOTHER_FORM -include $folder/names.h"
}

compile_objects() {
    if [ "$form" = main ]; then
        objects=$(printf "$MM_BUILD/%s.o " $units)
    else
        [ -n "$OBJCOPY" ] || rename_in_compiler
        compile_units "$folder" -w -g1 $width $instrument $defines || return
        objects=$(printf "$folder/%s.o " $units)
    fi
    eval "$MM_CC $COMMON_FLAGS" -w -g0 -fno-lto -DTABLE=$table $defines ${width:+-DILP32} \
        '@"$MM_BUILD/binding.flags" -c -o "$folder/binding.o" "$DRIVER/bind/binding.c"'
}

# x32 code is 64-bit code, but its files say otherwise. On aarch64 the assembler has seen to this.
relabel() {
    relabelled=
    for object in $objects; do
        "$OBJCOPY" -O elf64-x86-64 "$object" "$folder/${object##*/}64" || return
        relabelled="$relabelled $folder/${object##*/}64"
    done
    objects=$relabelled
}

# join_objects LINKER_FLAG...: makes them one, in which only the table is global. A name with a dot in
# it is the compiler's own.
join_objects() {
    [ -z "$width" ] || ! grep -q -e -mx32 "${width#@}" || relabel || return
    eval "$LINK" -fno-sanitize=all -fno-lto -r -nostdlib -Wl,-d '"$@"' -o $folder/joined.o $objects $folder/binding.o || return
    objects=$folder/joined.o
    [ -z "$instrument" ] || "$OBJCOPY" --redefine-syms="$DRIVER/bind/hooks.names" $objects || return
    "$OBJCOPY" --wildcard -G $table -G '*.*' $kept_names ${width:+--redefine-syms="$DRIVER/bind/ilp32.names"} $objects
}

# gdb, gprof and valgrind must see each of the allocator's names and lines once: in the main form. So
# the other forms are linked without them. The driver looks their lines up in the program `alone`,
# which facts.sh gives it. Constructors go too, as they would run whether the form is used or not.
strip_object() {
    new_names >$folder/names
    "$OBJCOPY" --strip-unneeded --redefine-syms=$folder/names -R '*.init_array*' -R '*.fini_array*' \
        -R '*.ctors*' -R '*.dtors*' $objects $folder/stripped.o && objects=$folder/stripped.o
}

make_form() {
    compile_objects || return
    if [ -z "$OBJCOPY" ]; then
        objects="$objects $folder/binding.o"
    elif [ "$form" = main ]; then
        join_objects || return
    else
        join_objects -T tools/build/one_text.ld && "$OBJCOPY" --add-symbol ${table}_code=.text:0,global $objects || return
    fi
    eval "$LINK" -o $folder/alone $objects '"$@"' $link_flags "$LIBRARIES" || return
    [ -z "$OBJCOPY" ] || [ "$form" = main ] || strip_object || return
    echo $objects $link_flags
}

rm -rf "$folder" "$PROGRAM"
mkdir "$folder" || exit
if [ "$form" = main ]; then
    list=$(make_form "$@") || exit
else
    list=$(make_form "$@" 2>"$folder/log") || list=
fi
printf '%s' "${list:+$list }" >"$folder.objects"
