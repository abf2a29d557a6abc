/* learn_links.h - Learns the links and the lists of a layout whose tags are known. */
#ifndef LEARN_LINKS_H
#define LEARN_LINKS_H

#include "driver/watch/execution.h"
#include "driver/watch/layout.h"

void learn_links(struct layout *layout, const struct execution *execution);

#endif
