#include "core/physical/head/samples.h"

#include "core/data/archive.h"
#include "core/io/number.h"
#include "core/io/table.h"

static const char *const suffixes[MIEN_LINK_FREEDOMS] = {".x", ".y", ".z", ".rx", ".ry", ".rz"};

/* How many of the table's units there are in one of a pose's. */
static double table_unit(int freedom)
{
    return freedom < 3 ? 1 : 180 / G_PI;
}

MienLinkSamples *mien_link_samples_new(int sample_count, int motor_count, char *const *motor_names, int link_count,
                                       char *const *link_names)
{
    MienLinkSamples *samples = mien_value_new(&mien_link_samples_type);
    samples->sample_count = sample_count;
    samples->motor_count = motor_count;
    samples->link_count = link_count;
    samples->motor_names = mien_names_copy(motor_names, motor_count);
    samples->link_names = mien_names_copy(link_names, link_count);
    samples->settings = g_new0(double, ((gsize)sample_count * motor_count));
    samples->poses = g_new0(double, ((gsize)sample_count * link_count * MIEN_LINK_FREEDOMS));
    return samples;
}

/* The link that a column is about, or NULL for a motor's. */
static char *link_of(const char *column)
{
    const char *dot = strrchr(column, '.');
    for (int i = 0; dot && i < MIEN_LINK_FREEDOMS; i++)
        if (g_ascii_strcasecmp(dot, suffixes[i]) == 0)
            return g_strndup(column, dot - column);
    return NULL;
}

static gboolean read_link(const MienTable *table, MienLinkSamples *samples, int link, GError **error)
{
    for (int i = 0; i < MIEN_LINK_FREEDOMS; i++) {
        g_autofree char *name = g_strconcat(samples->link_names[link], suffixes[i], NULL);
        int column = mien_table_find(table, 0, name);
        if (column < 0 && i < 3)
            return mien_fail_at(error, table->path, table->rows[0].line,
                                _("there is no column “%s”. Give each link's x, y and z."), name);
        for (int sample = 0; column >= 0 && sample < samples->sample_count; sample++) {
            double *number = mien_link_samples_pose(samples, sample, link) + i;
            if (!mien_table_number(table, sample + 1, column, number, error))
                return FALSE;
            *number /= table_unit(i);
        }
    }
    return TRUE;
}

static gboolean read_motor(const MienTable *table, MienLinkSamples *samples, int motor, GError **error)
{
    int column = mien_table_find(table, 0, samples->motor_names[motor]);
    gboolean moves = FALSE;
    for (int sample = 0; sample < samples->sample_count; sample++) {
        double *setting = samples->settings + (gsize)sample * samples->motor_count + motor;
        if (!mien_table_number(table, sample + 1, column, setting, error))
            return FALSE;
        moves |= *setting != samples->settings[motor];
    }
    return moves || mien_fail_at(error, table->path, table->rows[0].line,
                                 _("the motor “%s” has one setting in all rows. Sample it at its limits too."),
                                 samples->motor_names[motor]);
}

MienLinkSamples *mien_link_samples_read(const char *path, GError **error)
{
    g_autoptr(MienTable) table = mien_table_read(path, error);
    if (!table || !mien_table_start_at_header(table, error))
        return NULL;
    g_autoptr(GPtrArray) motors = g_ptr_array_new(), links = g_ptr_array_new_with_free_func(g_free);
    for (int column = 0; column < table->rows[0].count; column++) {
        const char *name = mien_table_cell(table, 0, column);
        g_autofree char *link = link_of(name);
        if (!link && *name)
            g_ptr_array_add(motors, (gpointer)name);
        else if (link && !g_ptr_array_find_with_equal_func(links, link, g_str_equal, NULL))
            g_ptr_array_add(links, g_steal_pointer(&link));
    }
    if (motors->len == 0 || motors->len > MIEN_MOST_MOTORS || links->len == 0) {
        mien_fail_at(error, path, table->rows[0].line,
                     _("this is no table of a robot head. Give a column to each of 1 to %d motors, and three such as "
                       "“chin.x”, “chin.y” and “chin.z” to each link."),
                     MIEN_MOST_MOTORS);
        return NULL;
    }
    g_autoptr(MienLinkSamples) samples =
        mien_link_samples_new(table->row_count - 1, (int)motors->len, (char *const *)motors->pdata, (int)links->len,
                              (char *const *)links->pdata);
    for (int motor = 0; motor < samples->motor_count; motor++)
        if (!read_motor(table, samples, motor, error))
            return NULL;
    for (int link = 0; link < samples->link_count; link++)
        if (!read_link(table, samples, link, error))
            return NULL;
    return g_steal_pointer(&samples);
}

/* Ends the line in the place of its last comma. */
static void end_row(GString *csv)
{
    g_string_append_c(g_string_truncate(csv, csv->len > 0 ? csv->len - 1 : 0), '\n');
}

static void append_number(GString *csv, double number)
{
    mien_append_float(csv, (float)number);
    g_string_append_c(csv, ',');
}

GBytes *mien_link_samples_encode(const MienLinkSamples *samples)
{
    GString *csv = g_string_new(NULL);
    int width = samples->link_count * MIEN_LINK_FREEDOMS;
    for (int column = -samples->motor_count; column < width; column++) {
        g_autofree char *name = column < 0 ? g_strdup(samples->motor_names[samples->motor_count + column])
                                           : g_strconcat(samples->link_names[column / MIEN_LINK_FREEDOMS],
                                                         suffixes[column % MIEN_LINK_FREEDOMS], NULL);
        mien_table_append_text(csv, name);
        g_string_append_c(csv, ',');
    }
    end_row(csv);
    for (int sample = 0; sample < samples->sample_count; sample++) {
        for (int motor = 0; motor < samples->motor_count; motor++)
            append_number(csv, samples->settings[(gsize)sample * samples->motor_count + motor]);
        for (int i = 0; i < width; i++)
            append_number(csv, mien_link_samples_pose(samples, sample, 0)[i] * table_unit(i % MIEN_LINK_FREEDOMS));
        end_row(csv);
    }
    return g_string_free_to_bytes(csv);
}

static void archive_samples(gpointer value, MienArchive *archive)
{
    MienLinkSamples *samples = value;
    mien_archive_field(archive, &samples->sample_count);
    mien_archive_count(archive, &samples->motor_count);
    mien_archive_count(archive, &samples->link_count);
    mien_archive_require(archive, samples->sample_count > 0 && samples->motor_count <= MIEN_MOST_MOTORS);
    mien_archive_names(archive, &samples->motor_names, samples->motor_count);
    mien_archive_names(archive, &samples->link_names, samples->link_count);
    mien_archive_array(archive, &samples->settings, (gsize)samples->sample_count * samples->motor_count);
    mien_archive_array(archive, &samples->poses,
                       (gsize)samples->sample_count * samples->link_count * MIEN_LINK_FREEDOMS);
}

static void clear_samples(gpointer value)
{
    MienLinkSamples *samples = value;
    g_strfreev(samples->motor_names);
    g_strfreev(samples->link_names);
    g_free(samples->settings);
    g_free(samples->poses);
}

const MienType mien_link_samples_type = {
    "link-samples", N_("link samples"), NULL, sizeof(MienLinkSamples), clear_samples, archive_samples,
};
