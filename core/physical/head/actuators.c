#include "core/physical/head/actuators.h"

#include "core/data/archive.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/physical/skin/sheet.h"

/* A link's marker may be this far from the skin. */
#define LONGEST_STALK_MM 30

/* The free skin between a pad and any glue. */
#define CLEARANCE_MM 8

/* Samples that are further from their quadratic are warned of. */
#define POOR_FIT_MM 0.5

/* Zero on the longest border of each piece, and infinite elsewhere. */
static float *find_rims(const MienMesh *sheet)
{
    int count = sheet->topology->vertex_count;
    g_autoptr(MienParts) parts = mien_parts_new(sheet->topology, sheet->points);
    g_autofree int *next = mien_sheet_borders(sheet->topology), *loops = g_new0(int, count);
    g_autofree int *rims = g_new0(int, parts->count);
    g_autofree float *longest = g_new0(float, parts->count);
    for (int first = 0; first < count; first++) {
        float length = 0;
        for (int vertex = first; next[vertex] >= 0 && !loops[vertex]; vertex = next[vertex]) {
            loops[vertex] = first + 1;
            length += mien_distance(sheet->points[vertex], sheet->points[next[vertex]]);
        }
        if (length > longest[parts->of_vertex[first]]) {
            longest[parts->of_vertex[first]] = length;
            rims[parts->of_vertex[first]] = first + 1;
        }
    }
    float *distances = g_new(float, count);
    for (int vertex = 0; vertex < count; vertex++)
        distances[vertex] = loops[vertex] && loops[vertex] == rims[parts->of_vertex[vertex]] ? 0 : INFINITY;
    return distances;
}

float *mien_glue_new(const MienSkinVolume *skin, float rim_mm, const MienMask *mask, GError **error)
{
    /* Paint goes from nothing to full over about this distance. */
    const float brush_mm = 20;
    if (mask && !mien_skin_volume_check(skin, &mask->mesh, error))
        return NULL;
    const MienMesh *sheet = &skin->shell->sheet;
    g_autofree float *distances = find_rims(sheet);
    mien_sheet_spread(sheet, distances, NULL);
    float *glue = mien_skin_volume_carry_mask(skin, mask);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        glue[vertex] = MAX(brush_mm * (glue[vertex] - 0.5f), rim_mm > 0 ? rim_mm - distances[vertex] : -INFINITY);
    return glue;
}

static gboolean place_pads(MienActuators *actuators, const MienMesh *sheet, GError **error)
{
    const MienLinkage *linkage = actuators->linkage;
    g_autoptr(MienSurface) surface = mien_surface_new(sheet->topology, sheet->points, NULL);
    MienLocators *pads = actuators->pads = mien_locators_new();
    for (int link = 0; link < linkage->link_count; link++) {
        const char *name = linkage->samples->link_names[link];
        MienHit hit;
        if (!mien_surface_nearest(surface, mien_linkage_pivot(linkage, link), LONGEST_STALK_MM, &hit))
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("The link “%s” is more than %d mm from the skin. Give its place in millimetres, in the "
                               "neutral's axes, or widen the skin."),
                             name, LONGEST_STALK_MM);
        for (int other = 0; other < link; other++)
            if (mien_distance(hit.position, pads->points[other]) < 2 * actuators->pad_radius_mm)
                return mien_fail(
                    error, MIEN_ERROR_INPUT,
                    _("The pads of the links “%s” and “%s” overlap. Move them apart, or make pads smaller."),
                    pads->names[other], name);
        mien_locators_set(pads, name, hit.position);
    }
    return TRUE;
}

int *mien_actuators_find_near(const MienActuators *actuators, const MienMesh *sheet, float reach)
{
    int count = sheet->topology->vertex_count;
    g_autoptr(MienSurface) surface = mien_surface_new(sheet->topology, sheet->points, NULL);
    g_autofree float *distances = g_new(float, count);
    int *owners = g_new0(int, count);
    for (int vertex = 0; vertex < count; vertex++)
        distances[vertex] = INFINITY;
    for (int link = 0; link < actuators->pads->count; link++) {
        MienHit hit = {0};
        mien_surface_nearest(surface, actuators->pads->points[link], INFINITY, &hit);
        for (int corner = 0; corner < 3; corner++) {
            int vertex = sheet->topology->triangles[hit.at.triangle][corner];
            /* The triangle under the middle is near, however large it is. */
            float distance = MIN(mien_distance(sheet->points[vertex], hit.position), reach);
            owners[vertex] = distance < distances[vertex] ? link : owners[vertex];
            distances[vertex] = MIN(distances[vertex], distance);
        }
    }
    mien_sheet_spread(sheet, distances, owners);
    for (int vertex = 0; vertex < count; vertex++)
        owners[vertex] = distances[vertex] <= reach ? owners[vertex] : -1;
    return owners;
}

static float find_travel(const MienLinkSamples *samples, int link)
{
    const double *rest = mien_link_samples_pose(samples, 0, link);
    double travel = 0;
    for (int sample = 1; sample < samples->sample_count; sample++) {
        const double *pose = mien_link_samples_pose(samples, sample, link);
        travel = MAX(travel, hypot(hypot(pose[0] - rest[0], pose[1] - rest[1]), pose[2] - rest[2]));
    }
    return (float)travel;
}

static void show_attachments(MienActuators *actuators, const MienSkinVolume *skin)
{
    const MienMesh *sheet = &skin->shell->sheet;
    int count = sheet->topology->vertex_count;
    g_autofree float *travels = g_new(float, actuators->pads->count);
    float longest = 0;
    for (int link = 0; link < actuators->pads->count; link++) {
        travels[link] = find_travel(actuators->linkage->samples, link);
        longest = MAX(longest, travels[link]);
    }
    mien_skin_volume_init_heat(skin, &actuators->heat, MIEN_QUANTITY_TRAVEL, longest);
    g_autofree int *owners = mien_actuators_find_near(actuators, sheet, actuators->pad_radius_mm);
    for (int vertex = 0; vertex < 2 * count; vertex++)
        if (owners[vertex % count] >= 0)
            actuators->heat.readings[vertex] = travels[owners[vertex % count]];
        else if (actuators->glue[vertex % count] > 0)
            actuators->heat.readings[vertex] = 0;
}

MienActuators *mien_actuators_new(const MienSkinVolume *skin, const MienLinkSamples *samples, float pad_radius_mm,
                                  const float *glue, MienProgress *progress, GError **error)
{
    const MienMesh *sheet = &skin->shell->sheet;
    g_autoptr(MienActuators) actuators = mien_value_new(&mien_actuators_type);
    actuators->linkage = mien_linkage_new(samples);
    actuators->pad_radius_mm = pad_radius_mm;
    actuators->glue = g_memdup2(glue, sheet->topology->vertex_count * sizeof *glue);
    if (!place_pads(actuators, sheet, error))
        return NULL;
    gboolean is_held = samples->link_count > 0;
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++) {
        for (int link = 0; link < samples->link_count; link++) {
            float distance = mien_distance(sheet->points[vertex], actuators->pads->points[link]);
            actuators->glue[vertex] = MIN(actuators->glue[vertex], distance - pad_radius_mm - CLEARANCE_MM);
        }
        is_held |= actuators->glue[vertex] > 0;
    }
    if (!is_held) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The skin is not attached: it has no link and no glue. Glue its rim, or place links on it."));
        return NULL;
    }
    if (actuators->linkage->fit_error_mm > POOR_FIT_MM)
        mien_progress_warn(progress,
                           _("A sampled link is %.1f mm from the quadratic through the others. Look for a faulty row, "
                             "or sample a shorter travel."),
                           actuators->linkage->fit_error_mm);
    show_attachments(actuators, skin);
    mien_progress_figure(progress, "motors", samples->motor_count);
    mien_progress_figure(progress, "links", samples->link_count);
    return g_steal_pointer(&actuators);
}

gboolean mien_actuators_check(const MienActuators *actuators, const MienSkinVolume *skin, GError **error)
{
    const MienMesh *own = &actuators->heat.mesh, *sheet = &skin->shell->sheet;
    int count = sheet->topology->vertex_count;
    return (own->topology->vertex_count == 2 * count &&
            memcmp(own->points, sheet->points, count * sizeof(MienVec3)) == 0) ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("The actuators were made for another skin. Wire both from the same Skin Volume."));
}

static void archive_actuators(gpointer value, MienArchive *archive)
{
    MienActuators *actuators = value;
    mien_archive_value(archive, &actuators->linkage, &mien_linkage_type);
    mien_archive_value(archive, &actuators->pads, &mien_locators_type);
    mien_archive_field(archive, &actuators->pad_radius_mm);
    mien_archive_array(archive, &actuators->glue, actuators->heat.mesh.topology->vertex_count / 2);
    if (mien_archive_loaded(archive))
        mien_archive_require(archive, actuators->pads->count == actuators->linkage->link_count);
}

static void clear_actuators(gpointer value)
{
    MienActuators *actuators = value;
    mien_value_unref(actuators->linkage);
    mien_value_unref(actuators->pads);
    g_free(actuators->glue);
}

const MienType mien_actuators_type = {
    "actuators", N_("actuators"), &mien_heat_map_type, sizeof(MienActuators), clear_actuators, archive_actuators,
};
