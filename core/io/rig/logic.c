#include "core/io/rig/logic.h"

void mien_rig_logic_add(JsonObject *logic, const char *name, char *const *drivers, int driver_count, float peak)
{
    JsonObject *entry = mien_element_add_object(mien_member_ensure_array(logic, "correctives"));
    json_object_set_string_member(entry, "name", name);
    json_object_set_array_member(entry, "drivers", mien_json_names(drivers, driver_count));
    if (driver_count == 1)
        mien_member_set_float(entry, "peak", peak);
}

void mien_rig_logic_store(const MienRig *rig, JsonObject *logic)
{
    JsonObject *ranges = NULL;
    for (int shape = 0; shape < rig->shape_count; shape++) {
        MienRange range = rig->ranges[shape];
        if (range.low == 0 && range.high == 1)
            continue;
        ranges = ranges ? ranges : mien_member_add_object(logic, "ranges");
        json_object_set_array_member(ranges, rig->shape_names[shape],
                                     mien_json_floats((float[]){range.low, range.high}, 2));
    }
    for (int i = 0; i < rig->corrective_count; i++) {
        const MienCorrective *corrective = &rig->correctives[i];
        char *drivers[MIEN_MOST_DRIVERS];
        for (int d = 0; d < corrective->driver_count; d++)
            drivers[d] = rig->shape_names[corrective->drivers[d]];
        mien_rig_logic_add(logic, rig->corrective_names[i], drivers, corrective->driver_count, corrective->peak);
    }
}

static int find_shape(const MienRig *rig, const char *name, const char *path, GError **error)
{
    int shape = mien_names_find(rig->shape_names, rig->shape_count, name);
    if (shape < 0)
        mien_fail_at(error, path, 0,
                     _("its rig logic names “%s”, but there is no such shape. Add it, or mend the name."), name);
    return shape;
}

static gboolean read_ranges(MienRig *rig, JsonObject *ranges, const char *path, GError **error)
{
    g_autoptr(GList) names = ranges ? json_object_get_members(ranges) : NULL;
    for (const GList *name = names; name; name = name->next) {
        int shape = find_shape(rig, name->data, path, error);
        if (shape < 0)
            return FALSE;
        JsonArray *ends = mien_member_array(ranges, name->data);
        MienRange range = {(float)mien_element_number(ends, 0, NAN), (float)mien_element_number(ends, 1, NAN)};
        if (!(range.low < range.high && isfinite(range.high - range.low)))
            return mien_fail_at(error, path, 0, _("the range of “%s” must be two rising numbers, such as [0, 1]."),
                                rig->shape_names[shape]);
        rig->ranges[shape] = range;
    }
    return TRUE;
}

static gboolean are_alike(const MienCorrective *a, const MienCorrective *b)
{
    int shared = 0;
    for (int i = 0; i < a->driver_count; i++)
        for (int j = 0; j < b->driver_count; j++)
            shared += a->drivers[i] == b->drivers[j];
    return shared == a->driver_count && shared == b->driver_count && a->peak == b->peak;
}

static gboolean read_corrective(const MienRig *rig, JsonObject *entry, MienCorrective *corrective, const char *path,
                                GError **error)
{
    const char *name = mien_member_text(entry, "name", "");
    JsonArray *drivers = mien_member_array(entry, "drivers");
    int count = mien_element_count(drivers);
    *corrective = (MienCorrective){count, .peak = count == 1 ? (float)mien_member_number(entry, "peak", 0) : 0};
    gboolean is_sound = count >= 1 && count <= MIEN_MOST_DRIVERS;
    for (int d = 0; is_sound && d < count; d++) {
        if ((corrective->drivers[d] = find_shape(rig, mien_element_text(drivers, d, ""), path, error)) < 0)
            return FALSE;
        for (int earlier = 0; earlier < d; earlier++)
            is_sound &= corrective->drivers[earlier] != corrective->drivers[d];
    }
    if (!is_sound)
        return mien_fail_at(error, path, 0, _("the corrective “%s” needs from 1 to %d different “drivers”."), name,
                            MIEN_MOST_DRIVERS);
    if (count == 1 && !(corrective->peak > 0 && corrective->peak < 1))
        return mien_fail_at(error, path, 0, _("the in-between “%s” needs a “peak” above 0 and below 1."), name);
    for (const MienCorrective *other = rig->correctives; other < corrective; other++)
        if (are_alike(other, corrective))
            return mien_fail_at(error, path, 0, _("the correctives “%s” and “%s” are for one pose. Merge them."),
                                rig->corrective_names[other - rig->correctives], name);
    return TRUE;
}

/* The shapes of `flat` in the order of the result's targets, or NULL. */
static int *order_targets(const MienRig *flat, JsonArray *entries, const char *path, GError **error)
{
    int count = mien_element_count(entries), placed = 0;
    g_autofree int *order = g_new0(int, flat->shape_count + 1), *moved = g_new0(int, count + 1);
    g_autofree guint8 *is_corrective = g_new0(guint8, flat->shape_count + 1);
    for (int i = 0; i < count; i++) {
        const char *name = mien_member_text(mien_element_object(entries, i), "name", "");
        if ((moved[i] = find_shape(flat, name, path, error)) < 0)
            return NULL;
        if (is_corrective[moved[i]]++) {
            mien_fail_at(error, path, 0, _("its rig logic has the corrective “%s” twice. Keep one."), name);
            return NULL;
        }
    }
    for (int shape = 0; shape < flat->shape_count; shape++)
        if (!is_corrective[shape])
            order[placed++] = shape;
    memcpy(order + placed, moved, count * sizeof *moved);
    return g_steal_pointer(&order);
}

MienRig *mien_rig_logic_apply(const MienRig *flat, JsonObject *logic, const char *path, GError **error)
{
    JsonArray *entries = mien_member_array(logic, "correctives");
    JsonObject *ranges = mien_member_object(logic, "ranges");
    if (!entries && !ranges)
        return mien_value_ref(flat);
    g_autofree int *order = order_targets(flat, entries, path, error);
    if (!order)
        return NULL;
    int count = mien_element_count(entries);
    g_autofree char **names = g_new(char *, flat->shape_count + 1);
    for (int target = 0; target < flat->shape_count; target++)
        names[target] = flat->shape_names[order[target]];
    g_autoptr(MienRig) rig = mien_rig_new(&flat->neutral, flat->shape_count - count, names);
    for (int i = 0; i < count; i++) {
        mien_rig_add_corrective(rig, names[rig->shape_count + i], (MienCorrective){0});
        if (!read_corrective(rig, mien_element_object(entries, i), &rig->correctives[i], path, error))
            return NULL;
    }
    for (int target = 0; target < flat->shape_count; target++)
        memcpy(mien_rig_shape(rig, target), mien_rig_shape(flat, order[target]),
               flat->neutral.topology->vertex_count * sizeof(MienVec3));
    mien_rig_set_joints(rig, flat->joints);
    mien_rig_set_textures(rig, flat->textures, flat->texture_count);
    return read_ranges(rig, ranges, path, error) ? g_steal_pointer(&rig) : NULL;
}

float *mien_rig_logic_full_pose(const MienRig *rig, int corrective)
{
    const MienCorrective *own = &rig->correctives[corrective];
    float *weights = g_new0(float, rig->shape_count);
    for (int d = 0; d < own->driver_count; d++)
        weights[own->drivers[d]] = own->driver_count == 1 ? own->peak : 1;
    return weights;
}
