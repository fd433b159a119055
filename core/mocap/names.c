#include "core/mocap/names.h"

/* The lower-case words of a name, parted by punctuation or by a capital after a small letter. */
static GPtrArray *split_words(const char *name)
{
    GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
    for (const char *start = name, *at = name; *start; at++) {
        gboolean is_gap = !*at || g_ascii_ispunct(*at) || g_ascii_isspace(*at);
        gboolean starts_word = at > start && g_ascii_isupper(*at) && g_ascii_islower(at[-1]);
        if (at > start && (is_gap || starts_word))
            g_ptr_array_add(words, g_ascii_strdown(start, at - start));
        if (is_gap || starts_word)
            start = at + (is_gap && *at);
    }
    return words;
}

static MienSide side_of(const char *word)
{
    if (g_str_equal(word, "l") || g_str_equal(word, "left"))
        return MIEN_SIDE_LEFT;
    return g_str_equal(word, "r") || g_str_equal(word, "right") ? MIEN_SIDE_RIGHT : MIEN_SIDE_NONE;
}

/* Drops an owner, as in "Actor:chin" or "blendShape1.jawOpen". A short ending, such as Blender's ".L", is no name. */
static const char *without_owner(const char *name)
{
    for (const char *mark; (mark = strpbrk(name, ":|.")) && strlen(mark + 1) > 3;) {
        g_autofree char *rest = g_ascii_strdown(mark + 1, -1), *owner = g_ascii_strdown(name, mark - name);
        if (side_of(rest) != MIEN_SIDE_NONE || side_of(owner) != MIEN_SIDE_NONE)
            break;
        name = mark + 1;
    }
    return name;
}

static MienPlainName plain_name(const char *name)
{
    g_autoptr(GPtrArray) words = split_words(without_owner(name));
    MienSide side = MIEN_SIDE_NONE;
    GString *stem = g_string_new(NULL);
    for (guint i = words->len; i-- > 0;) {
        if (side == MIEN_SIDE_NONE && side_of(words->pdata[i]) != MIEN_SIDE_NONE)
            side = side_of(words->pdata[i]);
        else
            g_string_prepend(stem, words->pdata[i]);
    }
    /* A name in one letter case shows no words. */
    static const char *const endings[] = {"left", "right"};
    for (gsize i = 0; i < G_N_ELEMENTS(endings) && side == MIEN_SIDE_NONE; i++)
        if (g_str_has_suffix(stem->str, endings[i])) {
            side = side_of(endings[i]);
            g_string_truncate(stem, stem->len - strlen(endings[i]));
        }
    return (MienPlainName){g_string_free(stem, FALSE), side};
}

static void clear_name(gpointer name)
{
    g_free(((MienPlainName *)name)->stem);
}

GArray *mien_plain_names(char *const *names, int count)
{
    GArray *plain = g_array_new(FALSE, FALSE, sizeof(MienPlainName));
    g_array_set_clear_func(plain, clear_name);
    for (int i = 0; i < count; i++) {
        MienPlainName name = plain_name(names[i]);
        g_array_append_val(plain, name);
    }
    return plain;
}

int mien_plain_names_find(const GArray *names, const char *stem, MienSide side)
{
    for (guint i = 0; i < names->len; i++) {
        const MienPlainName *name = &g_array_index(names, MienPlainName, i);
        if (name->side == side && g_str_equal(name->stem, stem))
            return (int)i;
    }
    return -1;
}
