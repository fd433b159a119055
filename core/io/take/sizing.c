#include "core/io/take/sizing.h"

#include "core/io/text.h"

static const struct {
    const char *name, *word; /* the word is how its long names start */
    float millimetres;
} units[] = {{"mm", "millimet", 1},  {"cm", "centimet", 10}, {"in", "inch", 25.4f},
             {"dm", "decimet", 100}, {"ft", "feet", 304.8f}, {"m", "met", 1000}};

gboolean mien_take_check_size(const char *path, double frame_count, double column_count, GError **error)
{
    if (column_count > MIEN_TAKE_MOST_COLUMNS)
        return mien_fail_at(error, path, 0, _("it has %.0f markers or channels, and the limit is %d. Export fewer."),
                            column_count, MIEN_TAKE_MOST_COLUMNS);
    double samples = frame_count * fmax(column_count, 1);
    if (!(samples <= MIEN_TAKE_MOST_SAMPLES))
        return mien_fail_at(error, path, 0,
                            _("%.0f frames of %.0f markers or channels are beyond the limit of %ld samples. Export the "
                              "take in parts."),
                            frame_count, column_count, MIEN_TAKE_MOST_SAMPLES);
    return mien_check_memory(path, (gsize)samples * sizeof(MienVec3) + (gsize)frame_count * sizeof(double), error);
}

float mien_unit_millimetres(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(units); i++)
        if (g_ascii_strcasecmp(name, units[i].name) == 0 ||
            g_ascii_strncasecmp(name, units[i].word, strlen(units[i].word)) == 0)
            return units[i].millimetres;
    return 0;
}

const char *mien_unit_name(float millimetres)
{
    for (gsize i = 0; i < G_N_ELEMENTS(units); i++)
        if (units[i].millimetres == millimetres)
            return units[i].name;
    return NULL;
}

float mien_take_rate(const MienTake *take)
{
    double step = take->frame_count > 1 ? INFINITY : 1;
    for (int frame = 1; frame < take->frame_count; frame++)
        step = fmin(step, take->times[frame] - take->times[frame - 1]);
    /* Times are often rounded, and rates have two decimals at most. */
    return (float)(step < 1 ? fmin(round(100 / step) / 100, G_MAXINT) : fmax(1 / step, G_MINFLOAT));
}

double mien_take_frame_number(const MienTake *take, int frame, float rate)
{
    return round((take->times[frame] - take->times[0]) * rate);
}

MienTake *mien_take_even_markers(const MienTake *take, const char *name, GError **error)
{
    if (take->marker_count == 0 || take->frame_count == 0) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The take has no markers to write as %s. Use .csv for weights."), name);
        return NULL;
    }
    float rate = mien_take_rate(take);
    double frame_count = mien_take_frame_number(take, take->frame_count - 1, rate) + 1;
    if (!mien_take_check_size(name, frame_count, take->marker_count, error))
        return NULL;
    MienTake *even = mien_take_new((int)frame_count, take->marker_count, take->marker_names, 0, NULL);
    even->millimetres = take->millimetres;
    for (int frame = 0; frame < even->frame_count; frame++) {
        even->times[frame] = (double)frame / rate;
        for (int marker = 0; marker < even->marker_count; marker++)
            mien_take_markers(even, frame)[marker] = (MienVec3){NAN, NAN, NAN};
    }
    for (int frame = 0; frame < take->frame_count; frame++)
        memcpy(mien_take_markers(even, (int)mien_take_frame_number(take, frame, rate)), mien_take_markers(take, frame),
               take->marker_count * sizeof *take->markers);
    return even;
}

void mien_marker_names_settle(GStrv names)
{
    /* For each name, the last number that was tried after it. */
    g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
    for (int i = 0; names[i]; i++) {
        g_autofree char *wanted = *names[i] ? g_strdup(names[i]) : g_strdup_printf("%d", i + 1);
        gpointer first = NULL, last = NULL;
        g_hash_table_lookup_extended(taken, wanted, &first, &last);
        int number = GPOINTER_TO_INT(last);
        g_free(names[i]);
        for (names[i] = g_strdup(wanted); g_hash_table_contains(taken, names[i]);) {
            g_free(names[i]);
            names[i] = g_strdup_printf("%s %d", wanted, ++number);
        }
        if (first)
            g_hash_table_insert(taken, first, GINT_TO_POINTER(number));
        g_hash_table_insert(taken, names[i], GINT_TO_POINTER(1));
    }
}
