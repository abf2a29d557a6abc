/* ranking.c - The table that `make compare` prints. */
#include "tools/grade/results/results.h"

#define LEAST_WIDTH 80
#define TOTALS_WIDTH 23
#define NAME_SHARE 17 /* the columns that names keep when there are many traces */
#define NARROW_MARK " (32-bit)"

struct grid {
    const struct entries *entries;
    size_t width, rank_width, name_width, cell_width, cells_per_line;
    size_t folder_length; /* of the start that all labels share, which tells none apart */
};

static size_t shared_folder_length(const struct entries *entries)
{
    const char *first = entries->all[0].label;
    size_t length = (size_t)(file_name(first) - first);
    for (size_t i = 1; i < entries->count; i++)
        while (length &&
               (first[length - 1] != '/' || strncmp(first, entries->all[i].label, length) != 0))
            length--;
    return length;
}

static const char *mark_of(const struct entry *entry)
{
    return entry->was_narrowed ? NARROW_MARK : "";
}

static struct grid plan_grid(const struct entries *entries, size_t width)
{
    struct grid grid = {
        .entries = entries,
        .width = width < LEAST_WIDTH ? LEAST_WIDTH : width,
        .rank_width = (size_t)snprintf(NULL, 0, "%zu", entries->count),
        .name_width = strlen("allocator"),
        .folder_length = shared_folder_length(entries),
    };
    for (size_t i = 0; i < entries->count; i++) {
        const struct entry *entry = &entries->all[i];
        const size_t needed =
            text_columns(entry->label + grid.folder_length) + strlen(mark_of(entry));
        grid.name_width = needed > grid.name_width ? needed : grid.name_width;
    }
    const size_t room = grid.width - grid.rank_width - 4 - TOTALS_WIDTH;
    grid.cell_width = grid.name_width + 4 * entries->trace_count <= room ? 4 : 3;
    grid.cells_per_line = smaller((room - smaller(grid.name_width, NAME_SHARE)) / grid.cell_width,
                                  entries->trace_count);
    grid.name_width = smaller(grid.name_width, room - grid.cells_per_line * grid.cell_width);
    return grid;
}

/* Returns the columns that it took. */
static size_t print_head(const char *text, size_t columns)
{
    char *head = text_head(text, columns);
    const size_t used = text_columns(head);
    fputs(head, stdout);
    free(head);
    return used;
}

static void print_clipped_line(const char *text, size_t columns)
{
    const bool fits = text_columns(text) <= columns;
    print_head(text, fits ? columns : columns - 2);
    puts(fits ? "" : "..");
}

/* Keeps both ends of a long name, since submissions differ at either. */
static void print_name(const struct grid *grid, const struct entry *entry)
{
    const size_t room = grid->name_width - strlen(mark_of(entry));
    char *name = format_text("%s", entry->label + grid->folder_length);
    char *slash = strrchr(name, '/');
    if (text_columns(name) > room && slash && strcmp(slash, "/mm.c") == 0)
        slash[1] = '\0';
    const bool fits = text_columns(name) <= room;
    size_t used = print_head(name, fits ? room : room / 2 - 1);
    if (!fits) {
        used += print_head("..", 2);
        used += print_head(text_tail(name, room - used), room);
    }
    printf("%-*s", (int)(grid->name_width - used), mark_of(entry));
    free(name);
}

/* The cells of one line from trace number `first`, and how many. With no entry, the heading's. */
static size_t print_cells(const struct grid *grid, const struct entry *entry, size_t first)
{
    const struct json *trace = entry ? json_first(entry->result, "traces") : grid->entries->traces;
    size_t printed = 0;
    for (size_t i = 0; trace && printed < grid->cells_per_line; i++, trace = trace->next) {
        const double percent = 100 * json_number(trace, "util");
        if (i < first)
            continue;
        if (!entry)
            printf("%*zu", (int)grid->cell_width, i + 1);
        else if (isnan(percent))
            printf("%*s", (int)grid->cell_width, "-");
        else
            printf("%*.0f", (int)grid->cell_width,
                   grid->cell_width == 3 ? fmin(percent, 99) : percent);
        printed++;
    }
    return printed;
}

/* Traces that do not fit go on further lines. */
static void finish_row(const struct grid *grid, const struct entry *entry, const char *totals)
{
    size_t done = print_cells(grid, entry, 0);
    puts(totals);
    while (done < (entry ? entry->trace_count : grid->entries->trace_count)) {
        printf("%*s", (int)(grid->rank_width + grid->name_width + 4), "");
        done += print_cells(grid, entry, done);
        putchar('\n');
    }
}

static const char *failure_words(const char *kind)
{
    static const char *const words[][2] = {{"crash", "crashes"},
                                           {"exit", "exits"},
                                           {"hang", "hangs"},
                                           {"timeout", "too slow"},
                                           {"wrong", "incorrect"}};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcmp(kind, words[i][0]) == 0)
            return words[i][1];
    return kind;
}

struct figure {
    char text[32];
};

static struct figure figure(double value, int decimals, const char *mark)
{
    struct figure result = {""};
    if (!isnan(value))
        append_text(result.text, sizeof result.text, "%.*f%s", decimals, value, mark);
    return result;
}

static void print_entry(const struct grid *grid, size_t rank, const struct entry *entry)
{
    printf("%*zu ", (int)grid->rank_width, rank);
    print_name(grid, entry);
    printf(" %2zu", entry->valid_count);
    if (!entry->valid_count) {
        char *why = entry->result
                        ? format_text(" %s: %s", failure_words(entry->kind), entry->reason)
                        : format_text(" %s", entry->problem);
        print_clipped_line(why, grid->width - grid->rank_width - grid->name_width - 4);
        free(why);
        return;
    }
    const struct json *result = entry->result;
    const double mean = json_number(result, "util"), speed = json_number(result, "speed_over_libc");
    char timing[80] = "", totals[160] = "";
    append_text(
        timing, sizeof timing, "%7s%5s",
        figure(json_number(result, "kops"), 0, json_is_true(result, "emulated") ? "e" : "").text,
        figure(speed, speed < 0.995 ? 2 : speed < 99, "").text);
    append_text(totals, sizeof totals, "%5s%12s%6s", figure(100 * mean, mean < 0.9995, "").text,
                *entry->kind ? failure_words(entry->kind) : timing,
                figure(json_number(result, "score"), 1, "").text);
    finish_row(grid, entry, totals);
}

static void print_legend(const struct grid *grid)
{
    puts("\nok: valid traces. libc: speed over libc's. Numbered columns: utilization in %");
    size_t used = print_head(grid->cell_width == 3 ? "(99 at most)" : "", grid->width), number = 0;
    for (const struct json *trace = grid->entries->traces; trace; trace = trace->next) {
        char *item = format_text("%zu %s", ++number, json_text(trace, "name"));
        char *ending = strstr(item, "-bal.rep") ? strstr(item, "-bal.rep") : strstr(item, ".rep");
        if (ending)
            *ending = '\0';
        const bool fits = used + text_columns(item) + 2 <= grid->width;
        fputs(!used ? "" : fits ? "  " : "\n", stdout);
        used = (used && fits ? used + 2 : 0) + print_head(item, grid->width);
        free(item);
    }
    putchar('\n');
}

void print_ranking(const struct entries *ranked, size_t width)
{
    const struct grid grid = plan_grid(ranked, width);
    bool any_emulated = false;
    if (grid.folder_length) {
        char *heading = format_text("In %.*s", (int)grid.folder_length, ranked->all[0].label);
        print_clipped_line(heading, grid.width);
        free(heading);
    }
    printf("%*s %-*s ok", (int)grid.rank_width, "#", (int)grid.name_width, "allocator");
    finish_row(&grid, NULL, " mean   Kops libc score");
    for (size_t i = 0; i < ranked->count; i++) {
        print_entry(&grid, i + 1, &ranked->all[i]);
        any_emulated |= json_is_true(ranked->all[i].result, "emulated");
    }
    print_legend(&grid);
    if (any_emulated)
        puts("e: timed under emulation, so far slower than on real hardware.");
}
