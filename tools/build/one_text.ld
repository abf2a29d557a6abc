/* A linker script that puts all code in one section, so that its order is the same in any program. */
SECTIONS { .text : { *(.text .text.*) } }
