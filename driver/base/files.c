/* files.c - Looks at files and folders, and reads them. */
#include "driver/base/files.h"

#include <dirent.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/memory.h"
#include "driver/base/text.h"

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
