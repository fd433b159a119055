#include "core/base/suggest.h"

#include "core/base/error.h"

#define MOST_LISTED 16

/* Levenshtein's distance, blind to ASCII case. */
static int edit_distance(const char *a, const char *b)
{
    int length = (int)strlen(b);
    g_autofree int *row = g_new(int, length + 1);
    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (int i = 0; a[i]; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int replace = diagonal + (g_ascii_tolower(a[i]) != g_ascii_tolower(b[j - 1]));
            diagonal = row[j];
            row[j] = MIN(replace, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

char *mien_suggest(const char *typed, const GPtrArray *names)
{
    const char *nearest = NULL;
    int best = MAX(2, (int)strlen(typed) / 3) + 1;
    for (guint i = 0; i < names->len; i++) {
        int distance = edit_distance(typed, names->pdata[i]);
        if (distance < best) {
            best = distance;
            nearest = names->pdata[i];
        }
    }
    if (nearest)
        return g_strdup_printf(_("Did you mean “%s”?"), nearest);
    if (names->len == 0)
        return g_strdup(_("There are none to choose from."));

    g_autoptr(GString) list = g_string_new(names->pdata[0]);
    for (guint i = 1; i < MIN(names->len, MOST_LISTED); i++)
        g_string_append_printf(list, ", %s", (const char *)names->pdata[i]);
    if (names->len > MOST_LISTED)
        g_string_append(list, ", …");
    return g_strdup_printf(_("Choose from: %s."), list->str);
}
