/* A linker script that puts all code in one section, so that one offset names a place in it. */
SECTIONS { .text : { *(.text .text.*) } }
