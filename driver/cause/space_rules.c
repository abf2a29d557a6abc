/*
 * space_rules.c - The heap has run out, and is sound. Each byte that is no payload has a reason. If
 * one reason has much of the heap, the code that made its largest block is the suspect.
 */
#include "driver/cause/inquiry.h"

#define LEAST_SHARE 4    /* of the heap: a quarter */
#define USUAL_PADDING 64 /* bytes */

#define LOOK_BEFORE \
    16 /* events: how long before it sets a header, coalescing may read the neighbours */

enum loss {
    LOSS_OWNERLESS,
    LOSS_PADDING,
    LOSS_UNLISTED,
    LOSS_NOT_COALESCED,
    LOSS_PASSED_OVER,
    LOSS_COUNT
};

struct losses {
    size_t bytes[LOSS_COUNT], largest[LOSS_COUNT];
    const struct heap_block *example[LOSS_COUNT];
};

static void add_loss(struct losses *losses, enum loss loss, const struct heap_block *block,
                     size_t bytes)
{
    losses->bytes[loss] += bytes;
    if (bytes > losses->largest[loss]) {
        losses->largest[loss] = bytes;
        losses->example[loss] = block;
    }
}

static struct losses find_losses(const struct inquiry *inquiry)
{
    const struct walk *walk = &inquiry->walk;
    const size_t wanted = inquiry->shadow.request ? inquiry->shadow.request->size : 0;
    struct losses losses = {0};
    for (size_t i = 0; i < walk->count; i++) {
        const struct heap_block *block = &walk->blocks[i];
        if (block->owner.size && block->size > 2 * block->owner.size + USUAL_PADDING)
            add_loss(&losses, LOSS_PADDING, block, block->size - block->owner.size);
        else if (!block->is_free && !block->owner.size &&
                 !payload_at(&inquiry->shadow, block->address, 1 + block->size / 2) &&
                 block->address != inquiry->shadow.given.address)
            add_loss(&losses, LOSS_OWNERLESS, block, block->size);
        else if (block->is_free && i && block[-1].is_free)
            add_loss(&losses, LOSS_NOT_COALESCED, block, block->size);
        else if (block->is_free && inquiry->layout.link_count && !block->is_listed)
            add_loss(&losses, LOSS_UNLISTED, block, block->size);
        else if (block->is_free && wanted && last_event(inquiry, EVENT_SBRK, 0, 0) &&
                 block->size >= wanted + USUAL_PADDING && !if_fresh(inquiry, block->writer))
            add_loss(&losses, LOSS_PASSED_OVER, block, block->size);
    }
    return losses;
}

/* The EVENT_CALL that `event` belongs to. */
static const struct event *call_of(const struct event *event)
{
    while (event->kind != EVENT_CALL)
        event--;
    return event;
}

/* The last event of a kind in the same call as `event`. */
static const struct event *last_in_call(const struct inquiry *inquiry, const struct event *event,
                                        enum event_kind kind)
{
    const struct event *found = NULL;
    for (event = call_of(event); event < inquiry->shadow.end && event->kind != EVENT_RETURN;
         event++)
        found = event->kind == kind ? event : found;
    return found;
}

/* The call that freed or moved the block, or NULL. */
static const struct event *last_use(const struct inquiry *inquiry, const struct heap_block *block)
{
    const struct event *event = block->writer, *start = call_of(event);
    while (event->kind != EVENT_RETURN && event + 1 < inquiry->shadow.end)
        event++;
    if (event->address != block->address)
        return NULL; /* No program ever had it. */
    const struct request *requests = inquiry->shadow.watch->trace->requests, *born = NULL,
                         *request = NULL;
    for (event = inquiry->shadow.init + 1; event < inquiry->shadow.next; event++) {
        if (event->kind != EVENT_CALL)
            continue;
        request = request ? request + 1 : requests;
        if (born && request->slot == born->slot)
            return event;
        born = event == start ? request : born;
    }
    return NULL;
}

static bool accuse_ownerless(struct inquiry *inquiry, const struct heap_block *block)
{
    struct lead *lead = &inquiry->lead;
    const struct event *release = last_use(inquiry, block);
    if (!release) {
        suspect(lead, block->writer, ITS_LINE);
        suspect(lead, block->writer, ITS_CALL);
        return accuse(lead, "marks a block as allocated that the program does not have. Such "
                            "blocks are never freed.");
    }
    const struct event *end = release + 1;
    while (end->kind != EVENT_RETURN && end + 1 < inquiry->shadow.end)
        end++;
    suspect(lead, last_in_call(inquiry, release, EVENT_COPY), ITS_LINE);
    for (const struct event *event = release;
         event < end && !last_in_call(inquiry, release, EVENT_COPY); event++)
        if (event->kind == EVENT_WRITE)
            suspect(lead, event, ITS_LINE);
    suspect(lead, release[1].kind == EVENT_ENTER ? release + 1 : NULL, ITS_LINE);
    return accuse(lead,
                  "leaves the program's old block marked as allocated, so it is never used again.");
}

static bool accuse_not_coalesced(struct inquiry *inquiry, const struct heap_block *upper)
{
    const bool missed_prev = upper->writer > upper[-1].writer;
    const struct event *writer = missed_prev ? upper->writer : upper[-1].writer;
    const uint64_t between = missed_prev ? footer_address(&inquiry->layout, upper - 1)
                                         : header_address(&inquiry->layout, upper->address);
    const struct event *look = NULL;
    for (const struct event *event = call_of(writer);
         event < inquiry->shadow.end && event->kind != EVENT_RETURN; event++)
        if (event->kind == EVENT_READ && event + LOOK_BEFORE > writer &&
            (event->address == between ||
             event->address == header_address(&inquiry->layout, upper->address + upper->size)))
            look = event;
    if (look || inquiry->shadow.watch->log->mode == WATCH_WRITES)
        suspect(&inquiry->lead, look ? look : writer, missed_prev ? ITS_PREV_CASE : ITS_NEXT_CASE);
    const struct event *last = look ? writer : last_beside(inquiry, writer, EVENT_WRITE);
    suspect(&inquiry->lead, last, last->frame == writer->frame ? ITS_LINE : ITS_CALL);
    suspect(&inquiry->lead, writer, look ? ITS_SIZE : ITS_LINE);
    suspect(&inquiry->lead, look, ITS_LINE);
    suspect(&inquiry->lead, writer, ITS_CALL);
    return accuse(&inquiry->lead,
                  "does not coalesce a free block with the free block %s it. So the free space is "
                  "in small pieces.",
                  missed_prev ? "before" : "after");
}

static bool accuse_passed_over(struct inquiry *inquiry, const struct heap_block *block)
{
    const struct event *growth = last_event(inquiry, EVENT_SBRK, 0, 0), *look = NULL, *start = NULL;
    for (const struct event *event = inquiry->shadow.call; event < growth; event++) {
        look = event->kind == EVENT_READ ? event : look;
        start = !start && look && in_heap(&inquiry->shadow, look->value) ? look : start;
    }
    suspect(&inquiry->lead, look, ITS_LINE);
    suspect(&inquiry->lead,
            last_event(inquiry, EVENT_READ, header_address(&inquiry->layout, block->address), 4),
            ITS_LINE);
    suspect(&inquiry->lead, look, ITS_TEST);
    suspect(&inquiry->lead, start ? shadow_writer(&inquiry->shadow, start->address) : NULL,
            ITS_LINE);
    return look && accuse(&inquiry->lead,
                          "finds no fit for %zu bytes, though a free block of %zu is there. So the "
                          "heap grows.",
                          inquiry->shadow.request->size, block->size);
}

bool check_space(struct inquiry *inquiry)
{
    follow_lists(inquiry);
    const struct losses losses = find_losses(inquiry);
    enum loss worst = 0;
    for (enum loss loss = 0; loss < LOSS_COUNT; loss++)
        worst = losses.bytes[loss] > losses.bytes[worst] ? loss : worst;
    const struct heap_block *block = losses.example[worst];
    if (!block || losses.bytes[worst] < heap_offset(inquiry, inquiry->shadow.top) / LEAST_SHARE)
        return false;
    switch (worst) {
    case LOSS_OWNERLESS:
        return accuse_ownerless(inquiry, block);
    case LOSS_PADDING:
        suspect(&inquiry->lead, block->writer, ITS_SIZE);
        suspect(&inquiry->lead, block->writer, ITS_TEST);
        suspect(&inquiry->lead, block->writer, ITS_LINE);
        return accuse(&inquiry->lead,
                      "gave a %zu-byte block to a request for %zu bytes. Such padding, internal "
                      "fragmentation, fills the heap.",
                      block->size, block->owner.size);
    case LOSS_UNLISTED:
        suspect_unlisted(inquiry, block);
        return accuse(&inquiry->lead,
                      "leaves free blocks off the free list, so they are never used again.");
    case LOSS_NOT_COALESCED:
        return accuse_not_coalesced(inquiry, block);
    default:
        return accuse_passed_over(inquiry, block);
    }
}
