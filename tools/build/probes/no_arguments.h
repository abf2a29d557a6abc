/*
 * no_arguments.h - Goes before a file. The preprocessor then fails where that gives mm_init an
 * argument, since only `void` and nothing turn into the two arguments that TAKES_TWO needs.
 */
#define mm_init(...) EXPAND_FIRST(COMMA_FOR_##__VA_ARGS__)
#define EXPAND_FIRST(...) TAKES_TWO(__VA_ARGS__)
#define TAKES_TWO(first, second)
#define COMMA_FOR_ ,
#define COMMA_FOR_void ,
