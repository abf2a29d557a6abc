/* ranking.c - The table that `make compare` prints, and its CSV. */
#include "tools/grade/lib/ranking.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/json_parser.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/cells.h"
#include "tools/grade/lib/entry.h"
#include "tools/grade/lib/rounds.h"

#define LEAST_WIDTH 80
#define TOTALS_WIDTH 23
#define NAME_SHARE 17 /* the columns that names keep when there are many traces */
#define ILP32_MARK " (32-bit)"

struct grid {
    const struct entries *entries;
    size_t width, rank_width, name_width, cell_width, cells_per_line;
    size_t folder_length; /* of the folder that all labels start with, which is printed only once */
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
    return entry->needed_ilp32 ? ILP32_MARK : "";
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
        grid.name_width = larger(grid.name_width, needed);
    }
    const size_t room = grid.width - grid.rank_width - 4 - TOTALS_WIDTH;
    grid.cell_width = grid.name_width + 4 * entries->traces->count <= room ? 4 : 3;
    grid.cells_per_line = smaller((room - smaller(grid.name_width, NAME_SHARE)) / grid.cell_width,
                                  entries->traces->count);
    grid.name_width = smaller(grid.name_width, room - grid.cells_per_line * grid.cell_width);
    return grid;
}

/* Returns the columns that it took. */
static size_t print_head(const char *text, size_t columns)
{
    const char *head = text_head(text, columns);
    fputs(head, stdout);
    return text_columns(head);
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
}

/* The cells of one line, from trace number `first`. With no entry, the heading's. */
static void print_cells(const struct grid *grid, const struct entry *entry, size_t first)
{
    const struct json *traces = entry ? entry->traces : grid->entries->traces;
    for (size_t i = first; i < smaller(traces->count, first + grid->cells_per_line); i++) {
        const double percent = 100 * json_number(&traces->items[i], "util");
        const char *cell = number_cell(!entry                                  ? (double)i + 1
                                       : grid->cell_width == 3 && percent > 99 ? 99
                                                                               : percent,
                                       0);
        printf("%*s", (int)grid->cell_width, *cell ? cell : "-");
    }
}

/* Traces that do not fit go on further lines. */
static void finish_row(const struct grid *grid, const struct entry *entry, const char *totals)
{
    print_cells(grid, entry, 0);
    puts(totals);
    for (size_t done = grid->cells_per_line; done < grid->entries->traces->count;
         done += grid->cells_per_line) {
        printf("%*s", (int)(grid->rank_width + grid->name_width + 4), "");
        print_cells(grid, entry, done);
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

static void print_entry(const struct grid *grid, const struct entry *entry)
{
    printf("%*zu ", (int)grid->rank_width, entry->rank);
    print_name(grid, entry);
    printf(" %2zu", entry->valid_count);
    if (!entry->valid_count) {
        char *why = entry->result
                        ? format_text(" %s: %s", failure_words(entry->kind), entry->reason)
                        : format_text(" %s", entry->problem);
        print_clipped_line(why, grid->width - grid->rank_width - grid->name_width - 4);
        return;
    }
    const struct json *result = entry->result;
    const double mean = json_number(result, "util"), speed = json_number(result, "speed_over_libc");
    const char *kops = number_cell(median_of(&entry->standing.kops), 0);
    const char *timing = format_text(
        " %6s%5s", format_text("%s%s", kops, *kops && json_is_true(result, "emulated") ? "e" : ""),
        number_cell(speed, speed < 0.995 ? 2 : speed < 99));
    finish_row(grid, entry,
               format_text("%5s%12s%6s", number_cell(100 * mean, mean < 0.9995),
                           *entry->kind ? failure_words(entry->kind) : timing,
                           number_cell(median_of(&entry->standing.scores), 1)));
}

/* As many on a line as fit. */
static void print_items(const struct texts *items, size_t width)
{
    size_t used = 0;
    for (size_t i = 0; i < items->count; i++) {
        const bool fits = used + text_columns(items->items[i]) + 2 <= width;
        fputs(!used ? "" : fits ? "  " : "\n", stdout);
        used = (used && fits ? used + 2 : 0) + print_head(items->items[i], width);
    }
    putchar('\n');
}

static void print_legend(const struct grid *grid)
{
    puts("\nok: valid traces. libc: speed over libc's. Numbered columns: utilization in %");
    struct texts items = {0};
    if (grid->cell_width == 3)
        texts_add(&items, "(99 at most)");
    for (size_t i = 0; i < grid->entries->traces->count; i++) {
        char *item =
            format_text("%zu %s", i + 1, json_text(&grid->entries->traces->items[i], "name"));
        char *ending = strstr(item, "-bal.rep") ? strstr(item, "-bal.rep") : strstr(item, ".rep");
        if (ending)
            *ending = '\0';
        texts_add(&items, item);
    }
    print_items(&items, grid->width);
}

static void print_timing_notes(const struct grid *grid)
{
    struct texts spreads = {0};
    bool has_ties = false;
    for (size_t i = 0; i < grid->entries->count; i++) {
        const struct entry *entry = &grid->entries->all[i];
        const struct samples *kops = &entry->standing.kops;
        const char *name = entry->label + grid->folder_length;
        has_ties |= entry->rank != i + 1;
        if (sample_count(kops))
            texts_add(&spreads, format_text("%s +-%.0f%% (%zu)", text_tail(name, grid->width / 2),
                                            100 * spread_of(kops), sample_count(kops)));
    }
    if (spreads.count) {
        puts("libc does not follow Kops: each trace counts alike in it, but the slowest trace\n"
             "decides Kops. Kops is the median of rounds. Its spread (and the rounds):");
        print_items(&spreads, grid->width);
    }
    if (has_ties)
        puts("Allocators with the same rank cannot be told apart.");
}

void print_ranking(const struct entries *ranked, size_t width)
{
    if (!ranked->count)
        return;
    const struct grid grid = plan_grid(ranked, width);
    bool any_emulated = false;
    if (grid.folder_length)
        print_clipped_line(format_text("In %.*s", (int)grid.folder_length, ranked->all[0].label),
                           grid.width);
    printf("%*s %-*s ok", (int)grid.rank_width, "#", (int)grid.name_width, "allocator");
    finish_row(&grid, NULL, " mean   Kops libc score");
    for (size_t i = 0; i < ranked->count; i++) {
        print_entry(&grid, &ranked->all[i]);
        any_emulated |= json_is_true(ranked->all[i].result, "emulated");
    }
    print_legend(&grid);
    print_timing_notes(&grid);
    if (any_emulated)
        puts("e: timed under emulation, so far slower than on real hardware.");
}

#define FIRST_COLUMNS "rank,allocator,flags,"

static bool is_ranking(const char *path)
{
    return file_starts_with(path, FIRST_COLUMNS);
}

const struct file_kind ranking_kind = {.name = "table that `make compare` has written",
                                       .is_one = is_ranking};

static void write_csv(FILE *out, const struct entries *ranked)
{
    fputs(FIRST_COLUMNS "valid_traces,traces,mean_util,kops,speed_over_libc,score", out);
    for (size_t i = 0; i < ranked->traces->count; i++)
        fprintf(out, ",%s", text_cell(json_text(&ranked->traces->items[i], "name")));
    fputs(",retried_at_32_bits,emulated,problem,kops_spread,rounds\n", out);
    for (size_t j = 0; j < ranked->count; j++) {
        const struct entry *entry = &ranked->all[j];
        const struct json *result = entry->result, *traces = entry->traces;
        const struct samples *kops = &entry->standing.kops;
        fprintf(out, "%zu,%s,%s,%zu,%zu", entry->rank, text_cell(entry->file),
                text_cell(entry->flags), entry->valid_count, ranked->traces->count);
        fprintf(out, ",%s,%s,%s,%.4f", number_cell(json_number(result, "util"), 6),
                number_cell(sample_count(kops) ? median_of(kops) : json_number(result, "kops"), 1),
                number_cell(json_number(result, "speed_over_libc"), 4),
                fmax(median_of(&entry->standing.scores), 0));
        for (size_t i = 0; i < ranked->traces->count; i++)
            fprintf(
                out, ",%s",
                number_cell(json_number(i < traces->count ? &traces->items[i] : NULL, "util"), 6));
        fprintf(out, ",%d,%d,%s", entry->needed_ilp32, json_is_true(result, "emulated"),
                text_cell(*entry->kind ? format_text("%s: %s", entry->kind, entry->reason)
                                       : entry->problem));
        fprintf(out, ",%s,%zu\n", number_cell(spread_of(kops), 4), sample_count(kops));
    }
}

void save_ranking(const char *path, const struct entries *ranked)
{
    struct outfile file = {.path = path, .kind = &ranking_kind};
    outfile_open(&file);
    write_csv(file.stream, ranked);
    outfile_commit(&file);
}
