#include "core/mocap/markers.h"

#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/mocap/names.h"

/* Three fix the head's pose, and leave nothing to tell the expression by. */
#define FEWEST_MARKERS 4

static gboolean is_ever_seen(const MienTake *take, int marker)
{
    for (int frame = 0; frame < take->frame_count; frame++)
        if (!isnan(mien_take_markers(take, frame)[marker].x))
            return TRUE;
    return FALSE;
}

/* Fills in which markers are used and where they rest, in the rig's unit. Adds the names of the others to `unknown`. */
static void match_markers(MienMarkerRig *markers, const MienLocators *locators, const MienTake *take, GString *unknown)
{
    g_autoptr(GArray) locator_names = mien_plain_names(locators->names, locators->count);
    g_autoptr(GArray) marker_names = mien_plain_names(take->marker_names, take->marker_count);
    for (int marker = 0; marker < take->marker_count; marker++) {
        const MienPlainName *plain = &g_array_index(marker_names, MienPlainName, marker);
        int locator = mien_locators_find(locators, take->marker_names[marker]);
        if (locator < 0)
            locator = mien_plain_names_find(locator_names, plain->stem, plain->side);
        if (locator < 0) {
            g_string_append_printf(unknown, "%s%s", unknown->len > 0 ? ", " : "", take->marker_names[marker]);
        } else if (is_ever_seen(take, marker)) {
            markers->in_take[markers->count] = marker;
            markers->rest[markers->count++] = locators->points[locator];
        }
    }
}

static void bind_markers(MienMarkerRig *markers, const MienRig *rig)
{
    const MienMesh *neutral = &rig->neutral;
    g_autoptr(MienParts) parts = mien_parts_new(neutral->topology, neutral->points);
    g_autoptr(MienSurface) skin = mien_surface_new(neutral->topology, neutral->points, parts->skin_triangles);
    markers->motion = g_new0(double, (gsize)3 * markers->count * rig->shape_count);
    for (int marker = 0; marker < markers->count; marker++) {
        MienHit hit;
        gboolean is_bound = mien_surface_nearest(skin, markers->rest[marker], INFINITY, &hit);
        markers->rest[marker] = mien_scale(markers->rest[marker], markers->millimetres);
        for (int shape = 0; is_bound && shape < rig->shape_count; shape++) {
            MienVec3 offset = mien_topology_blend(neutral->topology, mien_rig_shape(rig, shape), hit.at);
            for (int axis = 0; axis < 3; axis++)
                mien_marker_motion(markers, marker, axis)[shape] = ((float *)&offset)[axis] * markers->millimetres;
        }
    }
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

MienMarkerRig *mien_marker_rig_new(const MienRig *rig, const MienTake *take, MienProgress *progress, GError **error)
{
    g_autoptr(MienMarkerRig) markers = g_new(MienMarkerRig, 1);
    *markers = (MienMarkerRig){.shape_count = rig->shape_count,
                               .millimetres = mien_mesh_millimetres(&rig->neutral),
                               .in_take = g_new(int, take->marker_count),
                               .rest = g_new(MienVec3, take->marker_count)};
    g_autoptr(GString) unknown = g_string_new(NULL);
    match_markers(markers, rig->neutral.locators, take, unknown);
    if (markers->count < FEWEST_MARKERS) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("Only %d of the take's %d markers have a locator of the same name on the rig, and %d are needed. "
                    "Place locators on the rig, named as the markers are."),
                  markers->count, take->marker_count, FEWEST_MARKERS);
        return NULL;
    }
    if (unknown->len > 0)
        mien_progress_warn(progress, _("These markers are not used, as the rig has no locators of their names: %s."),
                           unknown->str);
    bind_markers(markers, rig);
    pair_shapes(markers, rig);
    return g_steal_pointer(&markers);
}

void mien_marker_rig_free(MienMarkerRig *markers)
{
    g_free(markers->in_take);
    g_free(markers->rest);
    g_free(markers->motion);
    g_free(markers->twins);
    g_free(markers);
}
