#include "core/motion/triggers.h"

#include "core/data/archive.h"
#include "core/io/number.h"
#include "core/io/text.h"

typedef struct {
    GArray *times, *lines;
    GPtrArray *names;
} Reading;

static char *unquote(char *name)
{
    gsize length = strlen(name);
    if (length < 2 || name[0] != '"' || name[length - 1] != '"')
        return name;
    name[length - 1] = '\0';
    return name + 1;
}

static gboolean read_entry(Reading *reading, char *entry, const char *source, int line, GError **error)
{
    g_strstrip(entry);
    if (!*entry || (reading->times->len == 0 && g_ascii_strncasecmp(entry, "time", 4) == 0))
        return TRUE;
    /* A comma before a digit is a decimal comma; any other parts the time from the name. */
    gsize length = strcspn(entry, " \t,");
    if (entry[length] == ',' && g_ascii_isdigit(entry[length + 1]) && !memchr(entry, '.', length) &&
        entry[length + 1 + strcspn(entry + length + 1, " \t,")])
        length += 1 + strcspn(entry + length + 1, " \t,");
    g_autofree char *number = g_strndup(entry, length);
    const char *name = unquote(entry + length + strspn(entry + length, " \t,"));
    double time;
    if (!mien_number_parse(number, &time) || !*name)
        return mien_fail_at(error, source, line, _("“%s” is not a time and a trigger. Write it like “1.5 smile”."),
                            entry);
    if (time < 0 || time > MIEN_PLAY_MOST_SECONDS)
        return mien_fail_at(error, source, line, _("a time must be from 0 to %d seconds."), MIEN_PLAY_MOST_SECONDS);
    if (reading->times->len > 0 && time < g_array_index(reading->times, double, reading->times->len - 1))
        return mien_fail_at(error, source, line, _("this trigger is earlier than the one before. Put them in order."));
    g_array_append_val(reading->times, time);
    g_array_append_val(reading->lines, line);
    g_ptr_array_add(reading->names, g_strdup(name));
    return TRUE;
}

MienTriggers *mien_triggers_parse(const char *text, const char *source, GError **error)
{
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double)), lines = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    Reading reading = {times, lines, names};
    g_auto(GStrv) rows = g_strsplit(text, "\n", -1);
    for (int row = 0; rows[row]; row++) {
        g_auto(GStrv) entries = g_strsplit(*g_strchug(rows[row]) == '#' ? "" : rows[row], ";", -1);
        for (char **entry = entries; *entry; entry++)
            if (!read_entry(&reading, *entry, source, row + 1, error))
                return NULL;
    }
    MienTriggers *triggers = mien_value_new(&mien_triggers_type);
    triggers->count = (int)names->len;
    triggers->names = mien_names_copy((char *const *)names->pdata, triggers->count);
    triggers->times = g_array_steal(times, NULL);
    triggers->lines = g_array_steal(lines, NULL);
    return triggers;
}

static void archive_triggers(gpointer value, MienArchive *archive)
{
    MienTriggers *triggers = value;
    mien_archive_count(archive, &triggers->count);
    mien_archive_array(archive, &triggers->times, triggers->count);
    mien_archive_array(archive, &triggers->lines, triggers->count);
    mien_archive_names(archive, &triggers->names, triggers->count);
}

static void clear_triggers(gpointer value)
{
    MienTriggers *triggers = value;
    g_free(triggers->times);
    g_free(triggers->lines);
    g_strfreev(triggers->names);
}

const MienType mien_triggers_type = {
    "triggers", N_("trigger script"), NULL, sizeof(MienTriggers), clear_triggers, archive_triggers,
};
