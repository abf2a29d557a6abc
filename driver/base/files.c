/* files.c - Looks at files and folders, and reads them. */
#include "driver/base/files.h"

#include <dirent.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"

const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

const char *folder_of(const char *path)
{
    return format_text("%.*s.", (int)(file_name(path) - path), path);
}

bool is_same_path(const char *a, const char *b)
{
    return is_same_file(a, b) ||
           (strcmp(file_name(a), file_name(b)) == 0 && is_same_file(folder_of(a), folder_of(b)));
}

bool has_same_content(const char *a, const char *b)
{
    size_t a_size = 0, b_size = 0;
    char *a_bytes = read_file(a, &a_size), *b_bytes = read_file(b, &b_size);
    const bool is_same =
        a_bytes && b_bytes && a_size == b_size && memcmp(a_bytes, b_bytes, a_size) == 0;
    free(a_bytes);
    free(b_bytes);
    return is_same;
}

bool file_starts_with(const char *path, const char *start)
{
    FILE *in = fopen(path, "rb");
    if (!in)
        return false;
    const size_t mark = strlen(UTF8_BYTE_ORDER_MARK), most = mark + strlen(start);
    char *text = new_array(most + 1, 1);
    text[fread(text, 1, most, in)] = '\0';
    fclose(in);
    const bool matches =
        starts_with(text + (starts_with(text, UTF8_BYTE_ORDER_MARK) ? mark : 0), start);
    free(text);
    return matches;
}

bool list_folder(const char *folder, struct texts *names)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        texts_add(names, format_text("%s", entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return count >= 0;
}

char *read_stream(FILE *in, size_t *size)
{
    char *text = NULL;
    size_t count = 0;
    for (size_t capacity = BUFSIZ;; capacity *= 2) {
        text = or_die(realloc(text, capacity));
        count += fread(text + count, 1, capacity - count, in);
        if (count < capacity)
            break;
    }
    text[count] = '\0';
    if (size)
        *size = count;
    return text;
}

char *read_file(const char *path, size_t *size)
{
    FILE *in = fopen(path, "rb");
    if (!in)
        return NULL;
    char *text = read_stream(in, size);
    if (ferror(in)) {
        free(text);
        text = NULL;
    }
    fclose(in);
    return text;
}

const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && is_folder(folder) ? folder : "/tmp";
}

FILE *temporary_file(void)
{
    char *path = format_text("%s/malloclab.XXXXXX", temporary_folder());
    const int fd = mkstemp(path);
    if (fd < 0)
        return NULL;
    unlink(path);
    return fdopen(fd, "w+");
}
