#include "core/base/spelling.h"

#define WORD_GAPS " _"

gboolean mien_spelt_alike(const char *first, const char *second)
{
    for (;; first++, second++) {
        first += strspn(first, WORD_GAPS);
        second += strspn(second, WORD_GAPS);
        if (!*first || g_ascii_tolower(*first) != g_ascii_tolower(*second))
            return !*first && !*second;
    }
}

int mien_spelling_find(char *const *names, int count, const char *name)
{
    int alike = -1;
    for (int i = 0; i < count; i++) {
        if (g_str_equal(names[i], name))
            return i;
        if (alike < 0 && mien_spelt_alike(names[i], name))
            alike = i;
    }
    return alike;
}
