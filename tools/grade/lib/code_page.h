/* code_page.h - Reads names that are not in UTF-8. A zip has them in its maker's own code page. */
#ifndef CODE_PAGE_H
#define CODE_PAGE_H

#include "driver/base/text.h"

/*
 * The one that fits all these names, as iconv calls it, or NULL. One name is often not enough to
 * tell.
 */
const char *code_page_of(const struct texts *names);

/*
 * The name in UTF-8, which the caller frees. NULL if it is not in that code page, or in UTF-8
 * already.
 */
char *from_code_page(const char *name, const char *code_page);

#endif
