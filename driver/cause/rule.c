/* rule.c - Applies a table of rules. */
#include "driver/cause/rule.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#include "driver/base/text.h"
#include "driver/cause/analysis.h"
#include "driver/cause/playback.h"

bool saw(struct finding *finding, const char *format, ...)
{
    char words[256];
    va_list args;
    va_start(args, format);
    vsnprintf(words, sizeof words, format, args);
    va_end(args);
    finding->words = format_text("%s", words);
    return true;
}

const struct rule *find_broken_rule(const struct playback *playback, const struct rule *rules,
                                    struct finding *finding)
{
    for (const struct rule *rule = rules; rule->detect; rule++) {
        *finding = (struct finding){0};
        if (rule->detect(playback, finding))
            return rule;
    }
    return NULL;
}

void report_finding(struct playback *playback, const struct rule *rule,
                    const struct finding *finding)
{
    struct analysis *analysis = playback->analysis;
    rule->blame(playback, finding);
    analysis->suspects_macros |= rule->suggests_macro;
    if (!analysis->seen.words)
        analysis->seen = (struct observation){finding->words, playback->shadow.execution->trace,
                                              playback->shadow.request};
}

bool apply_rules(struct playback *playback, const struct rule *rules)
{
    struct finding finding;
    const struct rule *rule = find_broken_rule(playback, rules, &finding);
    if (rule)
        report_finding(playback, rule, &finding);
    return rule != NULL;
}
