/* stubs-ilp32.h - glibc's headers want this file under -mabi=ilp32, and need nothing from it. */
