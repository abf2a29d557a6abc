/*
 * reach.c - A prefix such as /usr is never added whole, because people keep their own work in
 * /usr/src or /opt. Only its folders for programs, libraries and headers are.
 */
#include "driver/base/reach.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/base/files.h"
#include "driver/base/text.h"
#include "driver/base/util.h"

/* A cross compiler has a folder such as aarch64-linux-gnu. */
static bool is_for_programs(const char *name)
{
    static const char *const names[] = {"bin",   "include", "lib",   "lib32",
                                        "lib64", "libexec", "libx32"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return strstr(name, "-linux-") != NULL;
}

static void add_prefix(struct reach *reach, const char *prefix)
{
    struct texts names = {0};
    list_folder(prefix, &names);
    for (size_t i = 0; i < names.count; i++)
        if (is_for_programs(names.items[i]))
            texts_add(&reach->readable, format_text("%s/%s", prefix, names.items[i]));
}

struct reach system_reach(void)
{
    /* The loader and the linker read the first three, and clang the next three. */
    static const char *const others[] = {
        "/etc/ld.so.cache", "/etc/ld.so.conf",     "/etc/ld.so.conf.d", "/etc/clang",
        "/etc/os-release",  "/etc/debian_version", "/nix/store",        "/gnu/store"};
    struct reach reach = {0};
    add_prefix(&reach, "/");
    add_prefix(&reach, "/usr");
    add_prefix(&reach, "/usr/local");
    for (size_t i = 0; i < COUNT_OF(others); i++)
        texts_add(&reach.readable, others[i]);
    texts_add(&reach.writable, "/dev/null");
    texts_add(&reach.writable, temporary_folder());
    return reach;
}

/* NULL if there is none. */
static const char *find_program(const char *name)
{
    if (strchr(name, '/'))
        return name;
    for (const char *folder = getenv("PATH"); folder && *folder;) {
        const size_t length = strcspn(folder, ":");
        const char *path = format_text("%.*s/%s", (int)length, folder, name);
        if (access(path, X_OK) == 0 && !is_folder(path))
            return path;
        folder += length + (folder[length] == ':');
    }
    return NULL;
}

void reach_add_program(struct reach *reach, const char *name)
{
    const char *path = find_program(name);
    char *real = path ? realpath(path, NULL) : NULL;
    if (!real)
        return;
    texts_add(&reach->readable, path);
    const char *bin = strstr(real, "/bin/");
    for (const char *later = bin; later; later = strstr(later + 1, "/bin/"))
        bin = later;
    if (bin)
        add_prefix(reach, format_text("%.*s/", (int)(bin - real), real));
    free(real);
}
