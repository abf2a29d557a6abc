/* contracts.h - Assertions that PKU's allocators may include. They act only under -DDEBUG. */
#ifndef CONTRACTS_H
#define CONTRACTS_H

#include <assert.h>

#undef ASSERT
#undef REQUIRES
#undef ENSURES

#ifdef DEBUG
#define ASSERT(condition) assert(condition)
#else
#define ASSERT(condition) ((void)0)
#endif

#define REQUIRES(condition) ASSERT(condition)
#define ENSURES(condition) ASSERT(condition)

#endif
