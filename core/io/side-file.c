#include "core/io/side-file.h"

#include "core/base/file.h"
#include "core/io/text.h"

/* macOS stores accents apart from their letters, so names are composed as well as folded. */
static char *comparable(const char *name)
{
    if (g_str_is_ascii(name))
        return g_ascii_strdown(name, -1);
    g_autofree char *text = mien_text_to_utf8(name, strlen(name)), *folded = g_utf8_casefold(text, -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_DEFAULT_COMPOSE);
}

char *mien_folder_find(const char *folder, const char *name)
{
    g_autofree char *exact = g_build_filename(folder, name, NULL);
    if (g_file_test(exact, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&exact);
    g_auto(GStrv) names = mien_folder_list(folder, NULL);
    g_autofree char *wanted = comparable(name);
    for (int i = 0; names && names[i]; i++) {
        g_autofree char *candidate = comparable(names[i]);
        if (strcmp(candidate, wanted) == 0)
            return g_build_filename(folder, names[i], NULL);
    }
    return NULL;
}

static char *follow(const char *folder, char *const *parts)
{
    g_autofree char *path = g_strdup(folder);
    for (; path && *parts; parts++) {
        g_autofree char *parent = path;
        path = mien_folder_find(parent, *parts);
    }
    return path && g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer(&path) : NULL;
}

char *mien_side_file_find(const char *owner, const char *name)
{
    g_autofree char *folder = g_path_get_dirname(owner);
    g_auto(GStrv) parts = g_strsplit_set(name, "/\\", -1);
    /* C:\shoot\maps\smile.jpg is looked for as shoot/maps/smile.jpg, maps/smile.jpg and then smile.jpg. */
    for (int first = 0; parts[first]; first++) {
        char *path = follow(folder, parts + first);
        if (path)
            return path;
    }
    return g_path_is_absolute(name) && g_file_test(name, G_FILE_TEST_IS_REGULAR) ? g_strdup(name) : NULL;
}

char *mien_side_file_by_suffix(const char *owner, const char *suffix)
{
    g_autofree char *folder = g_path_get_dirname(owner), *stem = mien_path_stem(owner);
    g_autofree char *name = g_strconcat(stem, suffix, NULL);
    return follow(folder, (char *[]){name, NULL});
}

char *mien_side_file_by_suffixes(const char *owner, const char *const *suffixes)
{
    g_autofree char *folder = g_path_get_dirname(owner), *stem = mien_path_stem(owner), *wanted = comparable(stem);
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    int best = G_MAXINT;
    for (const char *name; files && (name = g_dir_read_name(files));) {
        g_autofree char *candidate = comparable(name);
        for (int i = 0; suffixes[i] && i < best && g_str_has_prefix(candidate, wanted); i++)
            best = g_str_equal(candidate + strlen(wanted), suffixes[i]) ? i : best;
    }
    return best < G_MAXINT ? mien_side_file_by_suffix(owner, suffixes[best]) : NULL;
}
