# Applies the rules to lines of "symbol NAME TYPE VALUE SIZE" (from nm), "aggregate NAME",
# "macro NAME", "hook" and "linked FORM TYPE NAME".
# The course sets allows_aggregates, max_bytes and size_excused.

function set_of(set, words,    list, i) {
    for (i = split(words, list, " "); i > 0; i--)
        set[list[i]] = 1
}

function broken(what) {
    printf "%s: breaks a rule: %s\n", ENVIRON["FILE"], what
    failures++
}

function unsafe(what) {
    broken(what)
    is_unsafe = 1
}

function judge_call(name) {
    if (is_judged[name]++)
        return
    if (name in gives_memory)
        broken("it calls `" name "`, but all memory must come from mem_sbrk")
    else if (!(name in allowed) && name !~ helpers)
        unsafe("it uses `" name "`, which has no place in an allocator")
}

# An optimised or instrumented form also has what the compiler adds by itself. On a Mac its names get a suffix.
function judge_linked_call(name) {
    sub(/(\$.*|_in_mm.*)$/, "", name)
    if (name ~ /^__.*_(chk|finite)$/) # glibc's checked and fast versions
        gsub(/^__|_(chk|finite)$/, "", name)
    if (name !~ added_by_compiler)
        judge_call(name)
}

# gcc calls a function's static variable NAME.N, and clang FUNCTION.NAME.
function source_name(symbol) {
    sub(/\.[0-9]+$/, "", symbol)
    sub(/^.*\./, "", symbol)
    return symbol
}

BEGIN {
    MAX_SCALAR_BYTES = 8
    TEAM_BYTES = ENVIRON["COURSE_HEADERS"] ? 96 : 40 # Some courses' team_t has more than five fields.
    set_of(gives_memory, "malloc calloc realloc reallocarray free aligned_alloc posix_memalign " \
        "memalign valloc pvalloc sbrk brk mmap mmap64 mremap munmap shmat shmget strdup strndup " \
        "asprintf vasprintf __libc_malloc __libc_calloc __libc_realloc __libc_free __sbrk")
    # Only what computes, prints for debugging, or gives up. All else is refused.
    set_of(allowed, "mem_sbrk mem_heap_lo mem_heap_hi mem_heapsize mem_pagesize mem_init " \
        "mem_memcpy mem_memset mem_read mem_write hprobe mm_sbrk mm_heap_lo mm_heap_hi " \
        "mm_heapsize mm_pagesize mm_memcpy mm_memset __chkstk_darwin _tlv_bootstrap " \
        "mem_reset_brk verbose getpagesize sysconf memcpy memmove memset memcmp memchr bzero bcopy " \
        "bcmp strlen strnlen strcmp strncmp strcpy strncpy strcat strncat strchr strrchr strstr " \
        "strerror printf fprintf sprintf snprintf vprintf vfprintf vsprintf vsnprintf puts fputs " \
        "putchar putc fputc fwrite fflush perror stdout stderr __stdoutp __stderrp abort exit " \
        "__assert_fail __assert_rtn __errno_location __error abs labs llabs div ldiv ffs ffsl ffsll " \
        "qsort bsearch rand srand random srandom _GLOBAL_OFFSET_TABLE_ __tls_get_addr")
    # The maths library, and the compiler's own arithmetic.
    helpers = "^((log|log2|log10|exp|exp2|pow|sqrt|cbrt|ceil|floor|l?round|trunc|fabs|fmod|fmin|" \
        "fmax|frexp|ldexp|ilogb)[fl]?|__[a-z]+[sdt][if][234]?|__aarch64_.*)$"
    added_by_compiler = "^(__stack_chk_(fail|fail_local|guard)|stpcpy|stpncpy|mempcpy|__bzero|memset_pattern16|" \
        "_IO_putc|exp10f?|hook_.*|__(tsan|asan|ubsan|sanitizer|cyg_profile|gcov|start|stop)_.*|llvm_gc(ov|da)_.*|" \
        "_?mcount|__fentry__|dyld_stub_binder)$"
}

$1 == "aggregate" { is_aggregate[$2] = 1 }
$1 == "hook" && !hooks++ { unsafe("it has a constructor or destructor function, which runs outside mm_init") }
$1 == "macro" && $2 !~ /^dbg_/ && !seen[$2]++ {
    broken("`" $2 "` is a macro with parameters: use a function, or start its name with dbg_")
}
$1 == "linked" && $3 ~ /^[A-TV-Z]$/ { is_defined[$2, $4] = 1 }
$1 == "linked" && $3 ~ /^[Uvw]$/ {
    linked_form[++linked_calls] = $2
    linked_call[linked_calls] = $4
}
$1 == "symbol" && $3 ~ /^[A-TV-Z]$/ { is_defined[$2] = 1 }
$1 == "symbol" && $3 ~ /^[Uvw]$/ && !is_called[$2]++ { call[++calls] = $2 }
$1 == "symbol" && $3 ~ /^[BbCDdGgV]$/ && !($2 == "team" && $5 <= TEAM_BYTES) &&
    !($3 == "C" && is_counted[$2]++) {
    variable[++variables] = source_name($2)
    size[variables] = $5 + 0
}

END {
    for (i = 1; i <= calls; i++)
        if (!(call[i] in is_defined))
            judge_call(call[i])
    for (i = 1; i <= linked_calls; i++)
        if (!((linked_form[i], linked_call[i]) in is_defined))
            judge_linked_call(linked_call[i])
    for (i = 1; i <= variables; i++) {
        if (!allows_aggregates && (size[i] > MAX_SCALAR_BYTES || variable[i] in is_aggregate))
            broken("`" variable[i] "` is a global or static array or struct (" size[i] " bytes): " \
                "keep it in the heap")
        total += size[i]
        names = names (i > 1 ? ", " : "") variable[i]
    }
    if (total > max_bytes && !size_excused)
        broken("its statics take " total " bytes, and the limit is " max_bytes ": " names)
    if (!failures)
        printf "%s keeps the rules (%d bytes of statics).\n", ENVIRON["FILE"], total
    exit is_unsafe ? 3 : failures > 0
}
