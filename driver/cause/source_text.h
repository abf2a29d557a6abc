/*
 * source_text.h - Looks things up in the text of the allocator's main file, a line at a time. The
 * watcher sees no local variable, so this is how a wrong size is traced to the line that computed
 * it. It knows the usual ways of writing C, not the language. Each function returns 0 if it finds
 * nothing.
 */
#ifndef SOURCE_TEXT_H
#define SOURCE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NAME_SIZE 64

/* Reads the file that make saw. Call `source_text_close` afterwards. */
void source_text_open(void);
void source_text_close(void);

/* The name of the function or macro that a line is in. */
void name_around(uint32_t line, char name[NAME_SIZE]);

/* Is the line in a function that only gets or sets a word or two? */
bool is_in_helper(uint32_t line);

/*
 * Adds to `found` the assignments above `line`, nearest first, to the sizes or else the pointers
 * that it uses. Returns how many there are now. Sets `from_caller` if one of those is a parameter.
 */
size_t assignments_for(uint32_t line, bool of_sizes, uint32_t found[], size_t count, size_t most,
                       bool *from_caller);

/* The definition of the innermost macro with parameters in a line's first argument, or else
 * of the struct member that it uses. */
uint32_t macro_for(uint32_t line);

/* The `if` or loop that a line is part of, or that controls it. */
uint32_t test_for(uint32_t line);

/* Of the function that a line is in. */
uint32_t last_statement(uint32_t line);

/* The statement after a test. */
uint32_t guarded_by(uint32_t test);

/* The line of mm_init that sets a variable which `line` uses. */
uint32_t reset_for(uint32_t line);

/* The definition of a constant whose name has MIN in it. */
uint32_t minimum_definition(void);

/* The test in the coalescing function, or else in that of `line`, that is about one neighbour
 * alone. */
uint32_t coalescing_case(uint32_t line, bool of_previous);

#endif
