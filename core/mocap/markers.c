#include "core/mocap/markers.h"

#include "core/mocap/face.h"
#include "core/mocap/names.h"

int *mien_markers_find_locators(const MienTake *take, const MienLocators *locators)
{
    g_autoptr(GArray) locator_names = mien_plain_names(locators->names, locators->count);
    g_autoptr(GArray) marker_names = mien_plain_names(take->marker_names, take->marker_count);
    int *found = g_new(int, take->marker_count);
    for (int marker = 0; marker < take->marker_count; marker++) {
        const MienPlainName *plain = &g_array_index(marker_names, MienPlainName, marker);
        found[marker] = mien_locators_find(locators, take->marker_names[marker]);
        if (found[marker] < 0)
            found[marker] = mien_plain_names_find(locator_names, plain->stem, plain->side);
    }
    return found;
}

static gboolean is_ever_seen(const MienTake *take, int marker)
{
    for (int frame = 0; frame < take->frame_count; frame++)
        if (!isnan(mien_take_markers(take, frame)[marker].x))
            return TRUE;
    return FALSE;
}

/* [marker][axis][target], for `count` targets from `first`. */
static double *sample_targets(const MienMarkerRig *markers, int first, int count)
{
    double *motion = g_new0(double, (gsize)3 * markers->count * count);
    for (gsize marker = 0; marker < (gsize)markers->count; marker++)
        for (int target = 0; markers->places[marker].triangle >= 0 && target < count; target++) {
            MienVec3 offset = mien_topology_blend(
                markers->rig->neutral.topology, mien_rig_shape(markers->rig, first + target), markers->places[marker]);
            for (int axis = 0; axis < 3; axis++)
                motion[(3 * marker + axis) * count + target] = ((float *)&offset)[axis] * markers->millimetres;
        }
    return motion;
}

/* The right brow and the left are twins. A jaw that goes left and one that goes right are not: they move the same
 * markers, against each other. */
static gboolean are_opposed(const MienMarkerRig *markers, int first, int second)
{
    double product = 0, first_square = 0, second_square = 0;
    for (int row = 0; row < 3 * markers->count; row++) {
        const double *motion = mien_marker_motion(markers, 0, row);
        product += motion[first] * motion[second];
        first_square += motion[first] * motion[first];
        second_square += motion[second] * motion[second];
    }
    return product < -0.25 * sqrt(first_square * second_square);
}

static void pair_shapes(MienMarkerRig *markers, const MienRig *rig)
{
    g_autoptr(GArray) names = mien_plain_names(rig->shape_names, rig->shape_count);
    markers->twins = g_new(int, rig->shape_count);
    for (int shape = 0; shape < rig->shape_count; shape++)
        markers->twins[shape] = -1;
    for (int left = 0; left < rig->shape_count; left++) {
        const MienPlainName *name = &g_array_index(names, MienPlainName, left);
        int right = name->side == MIEN_SIDE_LEFT ? mien_plain_names_find(names, name->stem, MIEN_SIDE_RIGHT) : -1;
        if (right >= 0 && markers->twins[right] < 0 && !are_opposed(markers, left, right)) {
            markers->twins[left] = right;
            markers->twins[right] = left;
        }
    }
}

MienMarkerRig *mien_marker_rig_bind(const MienRig *rig, const MienSurface *skin, const MienTake *take,
                                    const MienLocators *places, GError **error)
{
    g_autoptr(MienMarkerRig) markers = g_new(MienMarkerRig, 1);
    *markers = (MienMarkerRig){.shape_count = rig->shape_count,
                               .millimetres = mien_mesh_millimetres(&rig->neutral),
                               .in_take = g_new(int, take->marker_count),
                               .rest = g_new(MienVec3, take->marker_count),
                               .rig = rig,
                               .places = g_new(MienSurfacePoint, take->marker_count)};
    for (int marker = 0; marker < take->marker_count; marker++) {
        int place = mien_locators_find(places, take->marker_names[marker]);
        if (place < 0 || !is_ever_seen(take, marker))
            continue;
        MienHit hit;
        gboolean is_on_skin =
            mien_surface_nearest(skin, places->points[place], MIEN_OFF_SKIN_MM / markers->millimetres, &hit);
        markers->places[markers->count] = is_on_skin ? hit.at : (MienSurfacePoint){-1};
        markers->rest[markers->count] = mien_scale(places->points[place], markers->millimetres);
        markers->in_take[markers->count++] = marker;
    }
    if (markers->count < MIEN_FEWEST_MARKERS) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("Only %d of the take's %d markers have a place on the rig, and %d are needed. Place them in Match "
                    "Markers, or name the rig's locators as the markers are named."),
                  markers->count, take->marker_count, MIEN_FEWEST_MARKERS);
        return NULL;
    }
    markers->motion = sample_targets(markers, 0, rig->shape_count);
    markers->corrective_motion = sample_targets(markers, rig->shape_count, rig->corrective_count);
    pair_shapes(markers, rig);
    return g_steal_pointer(&markers);
}

MienMarkerRig *mien_marker_rig_new(const MienRig *rig, const MienTake *take, MienProgress *progress, GError **error)
{
    g_autofree int *found = mien_markers_find_locators(take, rig->neutral.locators);
    g_autoptr(MienLocators) places = mien_locators_new();
    for (int marker = 0; marker < take->marker_count; marker++)
        if (found[marker] >= 0)
            mien_locators_set(places, take->marker_names[marker], rig->neutral.locators->points[found[marker]]);
    g_autoptr(MienSurface) skin = mien_skin_surface_new(&rig->neutral);
    return mien_marker_rig_bind(rig, skin, take, places, error);
}

void mien_marker_rig_free(MienMarkerRig *markers)
{
    g_free(markers->in_take);
    g_free(markers->rest);
    g_free(markers->motion);
    g_free(markers->twins);
    g_free(markers->places);
    g_free(markers->corrective_motion);
    g_free(markers);
}
