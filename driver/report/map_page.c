/*
 * map_page.c - Gives page/map.js its data. A piece is a block from one request that placed it to
 * the next that moved, resized or freed it: a rectangle of time and addresses. A trace with too
 * many pieces keeps only its largest, and adds a raster of fixed size that shows them all.
 */
#include "driver/report/map_page.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/base/json_writer.h"
#include "driver/base/memory.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/inspect/steps.h"
#include "driver/inspect/waste.h"
#include "driver/report/findings.h"
#include "driver/report/lost_points.h"
#include "driver/report/page.h"
#include "driver/report/waste_report.h"
#include "driver/run/allocator.h"
#include "driver/run/result.h"
#include "driver/score/score.h"

/* For the whole page. A piece takes 15 to 35 bytes. */
#define MAX_PIECES 110000

#define CURVE_POINTS 600
#define RASTER_COLUMNS 300
#define RASTER_ROWS 200
#define RASTER_LEVELS 25 /* written as the letters a to z */

struct piece {
    size_t born, dies; /* request indexes: it is there after `born`, and gone after `dies` */
    double area;
};

static int by_area(const void *a, const void *b)
{
    const struct piece *left = a, *right = b;
    return COMPARE(right->area, left->area);
}

static int by_birth(const void *a, const void *b)
{
    const struct piece *left = a, *right = b;
    return COMPARE(left->born, right->born);
}

static size_t piece_count(const struct result *result)
{
    size_t count = 0;
    for (size_t i = 0; i < result->served; i++)
        count += result->trace->requests[i].size > 0;
    return count;
}

static struct piece *find_pieces(const struct result *result, size_t count)
{
    const struct trace *trace = result->trace;
    struct piece *pieces = new_array(count, sizeof *pieces);
    size_t *next_use = new_array(trace->slot_count, sizeof *next_use);
    for (size_t i = result->served; i-- > 0;) {
        const struct request *request = &trace->requests[i];
        const size_t dies = next_use[request->slot] ? next_use[request->slot] : result->served;
        if (request->size)
            pieces[--count] = (struct piece){i, dies, (double)request->size * (double)(dies - i)};
        next_use[request->slot] = i;
    }
    free(next_use);
    return pieces;
}

/*
 * Seven numbers for each: birth, lifetime, offset, size, id, line, and the bytes that its block has
 * beside it or 0. Birth and line are differences.
 */
static void write_pieces(FILE *out, const struct result *result, const struct waste *waste,
                         const struct piece *pieces, size_t count)
{
    size_t last_born = 0;
    uint32_t last_line = 0;
    fputs(",\n\"pieces\": [", out);
    for (size_t i = 0; i < count; i++) {
        const size_t born = pieces[i].born;
        const struct request *request = &result->trace->requests[born];
        fprintf(out, "%s%zu,%zu,%zu,%zu,%" PRId32 ",%" PRIu32 ",%zu", i ? "," : "",
                born - last_born, pieces[i].dies - born, result->placements[born].offset,
                request->size, request->id, request->line - last_line,
                waste->tag_size ? waste_block_size(waste, result, born) - request->size : 0);
        last_born = born;
        last_line = request->line;
    }
    fputc(']', out);
}

/* Four numbers for each point: request index, its line, live bytes, heap bytes. */
static void write_curves(FILE *out, const struct result *result, size_t peak)
{
    const struct trace *trace = result->trace;
    const size_t step = result->served / CURVE_POINTS + 1;
    size_t *sizes = new_array(trace->slot_count, sizeof *sizes);
    size_t live = 0;
    fputs(",\n\"curves\": [", out);
    for (size_t i = 0; i < result->served; i++) {
        const struct request *request = &trace->requests[i];
        live += request->size - sizes[request->slot];
        sizes[request->slot] = request->size;
        if (i % step == 0 || i == peak || i == result->served - 1)
            fprintf(out, "%s%zu,%" PRIu32 ",%zu,%zu", i ? "," : "", i, request->line, live,
                    result->placements[i].heap_bytes);
    }
    fputc(']', out);
    free(sizes);
}

/* A letter for each request, and an index and a line wherever the lines do not just go on. */
static void write_requests(FILE *out, const struct result *result)
{
    const struct request *requests = result->trace->requests;
    fputs(",\n\"kinds\": \"", out);
    for (size_t i = 0; i < result->served; i++)
        fputc((int)requests[i].kind, out);
    fputs("\", \"lines\": [", out);
    for (size_t i = 0; i < result->served; i++)
        if (!i || requests[i].line != requests[i - 1].line + 1)
            fprintf(out, "%s%zu,%" PRIu32, i ? "," : "", i, requests[i].line);
    fputc(']', out);
}

/* For each pictured request, its blocks: offset, size, tag, free, bad footer, and any links. */
static void write_pictures(FILE *out, const struct result *result, const struct steps *steps)
{
    fprintf(out, ",\n\"tagOffset\": %zu, \"pictures\": {", steps->layout.tag_offset);
    for (size_t i = 1; steps->layout.has_flag && i < steps->count; i++) {
        const struct picture *picture = &steps->pictures[i];
        fprintf(out, "%s\"%zu\": [", i > 1 ? ",\n" : "",
                (size_t)(picture->request - result->trace->requests));
        for (size_t j = 0; j < picture->count; j++) {
            const struct pictured_block *block = &picture->blocks[j];
            fprintf(out, "%s[%zu,%zu,%" PRIu64 ",%d,%d", block > picture->blocks ? "," : "",
                    block->offset, block->size, block->tag, block->is_free, block->has_bad_footer);
            for (size_t link = 0; link < block->link_count; link++)
                fprintf(out, ",%td", (ptrdiff_t)block->links[link]);
            fputc(']', out);
        }
        fputc(']', out);
    }
    fputc('}', out);
}

struct cell {
    double fill, weighted_log; /* the share covered, and that times log2 of the blocks' size */
};

/* Adds a block to the rows that it covers in one column, or with a `sign` of -1 takes it away. */
static void add_to_column(struct cell *column, double row_bytes, size_t offset, size_t size,
                          double sign)
{
    const double low = (double)offset / row_bytes, high = (double)(offset + size) / row_bytes;
    for (size_t row = (size_t)low; (double)row < high && row < RASTER_ROWS; row++) {
        const double share = sign * (fmin(high, (double)row + 1) - fmax(low, (double)row));
        column[row].fill += share;
        column[row].weighted_log += share * log2((double)size);
    }
}

static int letter(double level)
{
    return 'a' + (int)lround(fmin(fmax(level, 0), RASTER_LEVELS));
}

/* Column by column, from the lowest address: two letters a cell, for its fill and its log size. */
static void write_raster(FILE *out, const struct result *result, const struct piece *pieces,
                         size_t count, size_t heap_bytes)
{
    const double column_requests = (double)result->served / RASTER_COLUMNS;
    const double row_bytes = (double)heap_bytes / RASTER_ROWS;
    /* Each column holds its difference from the one before. */
    struct cell(*changes)[RASTER_ROWS] = new_array(RASTER_COLUMNS + 1, sizeof *changes);
    for (size_t i = 0; i < count; i++) {
        const size_t offset = result->placements[pieces[i].born].offset;
        const size_t size = result->trace->requests[pieces[i].born].size;
        add_to_column(changes[lround((double)pieces[i].born / column_requests)], row_bytes, offset,
                      size, 1);
        add_to_column(changes[lround((double)pieces[i].dies / column_requests)], row_bytes, offset,
                      size, -1);
    }
    struct cell column[RASTER_ROWS] = {{0, 0}};
    fprintf(out, ",\n\"raster\": {\"columns\": %d, \"rows\": %d, \"levels\": %d, \"cells\": \"",
            RASTER_COLUMNS, RASTER_ROWS, RASTER_LEVELS);
    for (size_t x = 0; x < RASTER_COLUMNS; x++) {
        for (size_t row = 0; row < RASTER_ROWS; row++) {
            struct cell *cell = &column[row];
            cell->fill += changes[x][row].fill;
            cell->weighted_log += changes[x][row].weighted_log;
            fputc(letter(cell->fill * RASTER_LEVELS), out);
            fputc(letter(cell->weighted_log / cell->fill), out);
        }
    }
    fputs("\"}", out);
    free(changes);
}

static void write_history(FILE *out, const struct result *result, size_t most_pieces)
{
    const struct waste waste = waste_measure(result);
    size_t count = piece_count(result);
    struct piece *pieces = find_pieces(result, count);
    fprintf(out, ", \"requests\": %zu, \"pieceCount\": %zu, \"peak\": %zu", result->served, count,
            waste.peak);
    waste_write_json(out, &waste, result);
    write_curves(out, result, waste.peak);
    if (count > most_pieces) {
        write_raster(out, result, pieces, count, waste.heap_bytes);
        qsort(pieces, count, sizeof *pieces, by_area);
        count = most_pieces;
        qsort(pieces, count, sizeof *pieces, by_birth);
    } else {
        write_requests(out, result);
    }
    write_pieces(out, result, &waste, pieces, count);
    free(pieces);
}

/* The highest limit for each trace that keeps the page within MAX_PIECES. */
static size_t piece_limit(const struct verdict *verdict)
{
    const size_t traces = verdict->totals.count;
    size_t *counts = new_array(traces, sizeof *counts);
    for (size_t i = 0; i < traces; i++)
        counts[i] = piece_count(&verdict->mm[i]);
    size_t limit = MAX_PIECES;
    for (;; limit = limit * 9 / 10) {
        size_t total = 0;
        for (size_t i = 0; i < traces; i++)
            total += smaller(counts[i], limit);
        if (total <= MAX_PIECES)
            break;
    }
    free(counts);
    return limit;
}

static void write_data(FILE *out, const struct findings *findings)
{
    const struct verdict *verdict = &findings->verdict;
    const size_t limit = piece_limit(verdict);
    fprintf(out, "{\"allocator\": %s", json_string(build.source));
    write_json_text(out, "flags", build.flags);
    write_lost_points(out, &findings->points);
    fputs(", \"traces\": [", out);
    for (size_t i = 0; i < verdict->totals.count; i++) {
        const struct result *result = &verdict->mm[i];
        fprintf(out, "%s\n{\"name\": %s", i ? "," : "", json_string(result->trace->name));
        if (result->placements) {
            write_history(out, result, limit);
            write_pictures(out, result, &findings->steps[i]);
        }
        if (!result->valid) {
            write_json_number(out, "line", result->error.line);
            write_json_text(out, "error", result->error.message);
        }
        fputc('}', out);
    }
    fputs("]}\n", out);
}

void write_map(FILE *out, const struct findings *findings)
{
    for (const char *const *line = page_before_data; *line; line++)
        fputs(*line, out);
    write_data(out, findings);
    for (const char *const *line = page_after_data; *line; line++)
        fputs(*line, out);
}
