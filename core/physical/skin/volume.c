#include "core/physical/skin/volume.h"

#include "core/data/archive.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/physical/skin/remesh.h"
#include "core/physical/skin/sheet.h"

/* A uniform skin may later grow to this many times its thickness. */
#define GROWTH 2

/* Over how many thicknesses the fibres' directions are smoothed. */
#define SMOOTHING 2

/* The gap to an understructure is taken to be no less and no more. */
#define LEAST_GAP_MM 0.5f
#define MOST_GAP_MM 40

/* A draft has this share of the triangles, but enough to show a face, and is not worth having unless it saves half. */
#define DRAFT_SHARE 6
#define LEAST_DRAFT_TRIANGLES 700

static gboolean check_topology(const MienTopology *neutral, const MienMesh *mesh, GError **error)
{
    return mesh->topology->vertex_count == neutral->vertex_count ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("The mesh has %d vertices, but the skin's neutral has %d. Use meshes and masks that are on the "
                       "same template."),
                     mesh->topology->vertex_count, neutral->vertex_count);
}

gboolean mien_skin_volume_check(const MienSkinVolume *skin, const MienMesh *mesh, GError **error)
{
    return check_topology(skin->neutral, mesh, error);
}

static MienMesh *in_millimetres(const MienMesh *mesh, float millimetres)
{
    MienMesh *scaled = mien_mesh_new(mesh->topology, mien_mesh_copy_points(mesh));
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++)
        scaled->points[vertex] = mien_scale(mesh->points[vertex], millimetres);
    g_autoptr(MienLocators) locators = mien_locators_new();
    for (int i = 0; i < mesh->locators->count; i++)
        mien_locators_set(locators, mesh->locators->names[i], mien_scale(mesh->locators->points[i], millimetres));
    mien_mesh_set_locators(scaled, locators);
    return scaled;
}

static gboolean find_gap(MienShell *shell, const MienMesh *understructure, MienProgress *progress, GError **error)
{
    int count = shell->sheet.topology->vertex_count, met = 0, pierced = 0;
    g_autoptr(MienSurface) surface = mien_surface_new(understructure->topology, understructure->points, NULL);
    for (int vertex = 0; vertex < count; vertex++) {
        MienVec3 point = shell->sheet.points[vertex], inwards = mien_normalise(shell->fibres[vertex]);
        MienHit hit = {.distance = MOST_GAP_MM};
        gboolean is_under =
            mien_surface_cast(surface, point, inwards, MOST_GAP_MM, &hit) && mien_dot(hit.normal, inwards) < 0;
        gboolean is_inside = !is_under && mien_surface_nearest(surface, point, MOST_GAP_MM, &hit) &&
                             mien_dot(mien_subtract(point, hit.position), hit.normal) < 0;
        float gap = is_inside ? 0 : hit.distance / mien_length(shell->fibres[vertex]);
        shell->deepest[vertex] = mien_clamp(gap, LEAST_GAP_MM, MOST_GAP_MM);
        met += is_under;
        pierced += gap < LEAST_GAP_MM;
    }
    if (met < count / 2)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The understructure lies under only %.0f%% of the skin. Give it the neutral's unit and "
                           "place, with its faces turned outwards."),
                         100.0 * met / count);
    if (pierced > 0)
        mien_progress_warn(progress,
                           _("The understructure comes through the skin, or within %.1f mm of it, at %d of its %d "
                             "vertices. Cut it back there."),
                           LEAST_GAP_MM, pierced, count);
    return TRUE;
}

static MienShell *make_shell(const MienMesh *sheet, const MienSkinOptions *options, const MienMesh *understructure,
                             MienProgress *progress, GError **error)
{
    int count = sheet->topology->vertex_count;
    g_autoptr(MienShell) shell = mien_shell_new(sheet, options->layer_count, SMOOTHING * options->thickness_mm, error);
    for (int vertex = 0; shell && vertex < count; vertex++)
        shell->deepest[vertex] = GROWTH * options->thickness_mm;
    if (!shell || (understructure && !find_gap(shell, understructure, progress, error)))
        return NULL;
    int crossing = mien_shell_limit_depth(shell);
    if (crossing > 0)
        mien_progress_warn(progress,
                           _("The skin passes through itself in %d triangles, most likely where the neutral does. "
                             "Check its lips and lids before casting."),
                           crossing);
    for (int vertex = 0; vertex < count; vertex++)
        shell->thickness[vertex] = MIN(shell->deepest[vertex], understructure ? INFINITY : options->thickness_mm);
    return g_steal_pointer(&shell);
}

static MienSurfacePoint *find_sources(const MienMesh *head, const MienMesh *sheet)
{
    g_autofree guint8 *is_skin = mien_skin_area_triangles(head);
    g_autoptr(MienSurface) surface = mien_surface_new(head->topology, head->points, is_skin);
    MienSurfacePoint *sources = g_new0(MienSurfacePoint, sheet->topology->vertex_count);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++) {
        MienHit hit = {0};
        mien_surface_nearest(surface, sheet->points[vertex], INFINITY, &hit);
        sources[vertex] = hit.at;
    }
    return sources;
}

static void show_thickness(MienSkinVolume *skin, const MienLocators *locators, float reach)
{
    const MienShell *shell = skin->shell;
    int count = shell->sheet.topology->vertex_count;
    g_autoptr(MienTopology) hull = mien_shell_hull(shell);
    mien_heat_map_init(&skin->heat, hull, mien_shell_hull_points(shell, shell->thickness), MIEN_QUANTITY_THICKNESS,
                       reach);
    for (int vertex = 0; vertex < 2 * count; vertex++)
        skin->heat.readings[vertex] = shell->thickness[vertex % count];
    mien_mesh_set_locators(&skin->heat.mesh, locators);
    skin->heat.forward = skin->axes.forward;
}

void mien_skin_volume_init_heat(const MienSkinVolume *skin, MienHeatMap *heat, MienQuantity quantity, float reach)
{
    const MienMesh *hull = &skin->heat.mesh;
    mien_heat_map_init(heat, hull->topology, mien_mesh_copy_points(hull), quantity, reach);
    mien_mesh_set_locators(&heat->mesh, hull->locators);
    heat->forward = skin->axes.forward;
}

/* A draft only speeds things up, so a skin that has none is no worse. */
static void add_draft(MienSkinVolume *skin, const MienSkinOptions *options, const MienMesh *understructure)
{
    int triangles = skin->shell->sheet.topology->triangle_count;
    int wanted = MAX(triangles / DRAFT_SHARE, LEAST_DRAFT_TRIANGLES);
    if (2 * wanted > triangles)
        return;
    g_autofree int *kept = NULL;
    g_autoptr(MienMesh) sheet = mien_remesh_coarser(&skin->shell->sheet, wanted, &kept);
    skin->draft = make_shell(sheet, options, understructure, NULL, NULL);
    skin->draft_vertices = skin->draft ? g_steal_pointer(&kept) : NULL;
}

MienSkinVolume *mien_skin_volume_new(const MienMesh *neutral, const MienSkinOptions *options, MienProgress *progress,
                                     GError **error)
{
    if (options->area && !check_topology(neutral->topology, &options->area->mesh, error))
        return NULL;
    g_autoptr(MienSkinVolume) skin = mien_value_new(&mien_skin_volume_type);
    skin->neutral = mien_value_ref(neutral->topology);
    skin->millimetres = options->millimetres > 0 ? options->millimetres : mien_mesh_millimetres(neutral);
    g_autoptr(MienMesh) head = in_millimetres(neutral, skin->millimetres);
    g_autoptr(MienMesh) under =
        options->understructure ? in_millimetres(options->understructure, skin->millimetres) : NULL;
    skin->axes = mien_face_axes(head);
    g_autoptr(MienMesh) area = mien_skin_area(head, &skin->axes, options->area, error);
    if (!area || !mien_progress_step(progress, 0.2, error))
        return NULL;
    g_autoptr(MienMesh) sheet = mien_remesh(area, options->element_count / (3 * options->layer_count));
    mien_skin_area_part_edges(sheet, area);
    if (!mien_progress_step(progress, 0.6, error) ||
        !(skin->shell = make_shell(sheet, options, under, progress, error)))
        return NULL;
    skin->sources = find_sources(head, &skin->shell->sheet);
    add_draft(skin, options, under);
    float deepest = 0;
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        deepest = MAX(deepest, skin->shell->deepest[vertex]);
    show_thickness(skin, head->locators, deepest);
    mien_skin_volume_measure(skin, progress);
    return g_steal_pointer(&skin);
}

MienSkinVolume *mien_skin_volume_with_thickness(const MienSkinVolume *skin, const float *thickness)
{
    MienSkinVolume *copy = mien_value_new(&mien_skin_volume_type);
    copy->shell = mien_shell_with_thickness(skin->shell, thickness);
    if (skin->draft) {
        int count = skin->draft->sheet.topology->vertex_count;
        g_autofree float *picked = g_new(float, count);
        for (int vertex = 0; vertex < count; vertex++)
            picked[vertex] = thickness[skin->draft_vertices[vertex]];
        copy->draft = mien_shell_with_thickness(skin->draft, picked);
        copy->draft_vertices = g_memdup2(skin->draft_vertices, count * sizeof(int));
    }
    copy->neutral = mien_value_ref(skin->neutral);
    copy->millimetres = skin->millimetres;
    copy->sources = g_memdup2(skin->sources, skin->shell->sheet.topology->vertex_count * sizeof *skin->sources);
    copy->axes = skin->axes;
    show_thickness(copy, skin->heat.mesh.locators, skin->heat.range);
    return copy;
}

void mien_skin_volume_measure(const MienSkinVolume *skin, MienProgress *progress)
{
    const MienMesh *hull = &skin->heat.mesh;
    g_autofree float *areas = mien_sheet_areas(&skin->shell->sheet);
    double volume = 0, area = 0, sum = 0, least = INFINITY, most = 0;
    for (int triangle = 0; triangle < hull->topology->triangle_count; triangle++) {
        const int *corners = hull->topology->triangles[triangle];
        MienVec3 arm = mien_subtract(hull->points[corners[0]], hull->points[0]);
        volume += mien_dot(arm, mien_triangle_cross(hull->points, corners)) / 6;
    }
    for (int vertex = 0; vertex < skin->shell->sheet.topology->vertex_count; vertex++) {
        area += areas[vertex];
        sum += areas[vertex] * skin->shell->thickness[vertex];
        least = MIN(least, skin->shell->thickness[vertex]);
        most = MAX(most, skin->shell->thickness[vertex]);
    }
    mien_progress_figure(progress, "elements", mien_shell_element_count(skin->shell));
    mien_progress_figure(progress, "least_thickness_mm", least);
    mien_progress_figure(progress, "mean_thickness_mm", sum / area);
    mien_progress_figure(progress, "most_thickness_mm", most);
    mien_progress_figure(progress, "silicone_ml", volume / 1000);
}

MienVec3 *mien_skin_volume_carry(const MienSkinVolume *skin, const MienVec3 *vectors)
{
    int count = skin->shell->sheet.topology->vertex_count;
    MienVec3 *carried = g_new(MienVec3, count);
    for (int vertex = 0; vertex < count; vertex++)
        carried[vertex] =
            mien_scale(mien_topology_blend(skin->neutral, vectors, skin->sources[vertex]), skin->millimetres);
    return carried;
}

float *mien_skin_volume_carry_mask(const MienSkinVolume *skin, const MienMask *mask)
{
    int count = skin->shell->sheet.topology->vertex_count;
    float *carried = g_new0(float, count);
    for (int vertex = 0; mask && vertex < count; vertex++) {
        MienSurfacePoint at = skin->sources[vertex];
        for (int corner = 0; corner < 3; corner++)
            carried[vertex] += at.weights[corner] * mask->weights[skin->neutral->triangles[at.triangle][corner]];
    }
    return carried;
}

MienVec3 *mien_skin_volume_motion(const MienSkinVolume *skin, const MienMesh *expression, GError **error)
{
    if (!mien_skin_volume_check(skin, expression, error))
        return NULL;
    MienVec3 *motion = mien_skin_volume_carry(skin, expression->points);
    for (int vertex = 0; vertex < skin->shell->sheet.topology->vertex_count; vertex++)
        motion[vertex] = mien_subtract(motion[vertex], skin->shell->sheet.points[vertex]);
    return motion;
}

MienVec2 *mien_skin_volume_uvs(const MienSkinVolume *skin)
{
    const MienTopology *neutral = skin->neutral;
    int count = skin->shell->sheet.topology->vertex_count;
    MienVec2 *uvs = g_new0(MienVec2, count);
    for (int vertex = 0; vertex < count; vertex++) {
        MienSurfacePoint at = skin->sources[vertex];
        MienVec3 point = skin->shell->sheet.points[vertex];
        if (!neutral->triangle_uvs)
            uvs[vertex] = (MienVec2){mien_dot(point, skin->axes.left), mien_dot(point, skin->axes.up)};
        for (int corner = 0; neutral->triangle_uvs && corner < 3; corner++) {
            MienVec2 uv = neutral->uvs[neutral->triangle_uvs[at.triangle][corner]];
            uvs[vertex] =
                (MienVec2){uvs[vertex].x + at.weights[corner] * uv.x, uvs[vertex].y + at.weights[corner] * uv.y};
        }
    }
    return uvs;
}

static void archive_volume(gpointer value, MienArchive *archive)
{
    MienSkinVolume *skin = value;
    mien_archive_value(archive, &skin->shell, &mien_shell_type);
    mien_archive_optional_value(archive, &skin->draft, &mien_shell_type);
    mien_archive_value(archive, &skin->neutral, &mien_topology_type);
    mien_archive_field(archive, &skin->millimetres);
    mien_archive_field(archive, &skin->axes);
    int count = skin->shell ? skin->shell->sheet.topology->vertex_count : 0;
    int draft_count = skin->draft ? skin->draft->sheet.topology->vertex_count : 0;
    mien_archive_require(archive, skin->heat.mesh.topology->vertex_count == 2 * count);
    mien_archive_array(archive, &skin->sources, count);
    mien_archive_array(archive, &skin->draft_vertices, draft_count);
    for (int vertex = 0; mien_archive_loaded(archive) && vertex < count; vertex++)
        mien_archive_require(archive, (guint)skin->sources[vertex].triangle < (guint)skin->neutral->triangle_count);
    for (int vertex = 0; mien_archive_loaded(archive) && vertex < draft_count; vertex++)
        mien_archive_require(archive, (guint)skin->draft_vertices[vertex] < (guint)count);
}

static void clear_volume(gpointer value)
{
    MienSkinVolume *skin = value;
    mien_value_unref(skin->shell);
    mien_value_unref(skin->draft);
    mien_value_unref(skin->neutral);
    g_free(skin->draft_vertices);
    g_free(skin->sources);
}

const MienType mien_skin_volume_type = {
    "skin-volume", N_("silicone skin"), &mien_heat_map_type, sizeof(MienSkinVolume), clear_volume, archive_volume,
};
