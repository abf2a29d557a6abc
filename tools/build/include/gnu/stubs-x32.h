/* stubs-x32.h - glibc's headers want this file under -mx32, and need nothing from it. */
