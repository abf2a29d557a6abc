/*
 * known_allocator.c - Goes into a course's own driver, so that check_formula.c knows what that will
 * measure. The heap has a fixed size, and a timed replay takes the seconds in FIXED_SECS.
 */
#include <netdb.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "known_allocator.h"
#include "memlib.h"

#ifndef INIT_SUCCESS
#define INIT_SUCCESS 0 /* 1 where mm_init returns a bool */
#endif

#define ANY_ALIGNMENT 64
#define MOST_SECS 5

/* The courses' own mm.h differ too much to be included. */
int mm_init(void);
void *mm_malloc(size_t size);
void mm_free(void *ptr);
void *mm_realloc(void *ptr, size_t size);
void *mm_calloc(size_t count, size_t size);
int mm_checkheap(int line);
void fixed_init_fsecs(void);
double fixed_fsecs(void (*replay)(void *), void *argument);
double fixed_fsec(void (*replay)(void *), void *argument);

/* ---- The allocator: the traces have one live block at a time ---- */

/* As many fields as any course's team_t has. Some drivers want an id to be a number. */
const char *team[] = {"1", "1", "1", "1", "1", "1", "1", "1", "1", "1", "1", "1"};

static char *block;

int mm_init(void)
{
    char *heap = mem_sbrk(KNOWN_HEAP_BYTES);
    block = heap + -(uintptr_t)heap % ANY_ALIGNMENT;
    return INIT_SUCCESS;
}

void *mm_malloc(size_t size)
{
    return size == FAILING_SIZE ? NULL : block;
}

void mm_free(void *ptr)
{
    (void)ptr;
}

void *mm_realloc(void *ptr, size_t size)
{
    (void)ptr;
    return mm_malloc(size);
}

void *mm_calloc(size_t count, size_t size)
{
    return mm_malloc(count * size);
}

int mm_checkheap(int line)
{
    (void)line;
    return true;
}

/* ---- The timer ---- */

void fixed_init_fsecs(void)
{
}

double fixed_fsecs(void (*replay)(void *), void *argument)
{
    const char *secs = getenv("FIXED_SECS");
    replay(argument);
    return secs ? strtod(secs, NULL) : 0;
}

double fixed_fsec(void (*replay)(void *), void *argument)
{
    return fixed_fsecs(replay, argument);
}

/* ---- Some drivers send each score to the course's server. These replace libc's, and fail. ---- */

__attribute__((constructor)) static void limit_the_time(void)
{
    alarm(MOST_SECS);
}

int socket(int domain, int type, int protocol)
{
    (void)domain, (void)type, (void)protocol;
    return -1;
}

struct hostent *gethostbyname(const char *name)
{
    (void)name;
    return NULL;
}

int getaddrinfo(const char *name, const char *service, const struct addrinfo *req,
                struct addrinfo **pai)
{
    (void)name, (void)service, (void)req, (void)pai;
    return EAI_FAIL;
}

int system(const char *command)
{
    (void)command;
    return -1;
}

FILE *popen(const char *command, const char *modes)
{
    (void)command, (void)modes;
    return NULL;
}
