#include "core/physical/mould/mould.h"

#include "core/data/archive.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/physical/skin/sheet.h"

/* An outer part is drawn off forwards, or tilted outwards by up to this many steps. Its keys allow no more. */
#define TILT_STEPS 4
#define TILT_STEP_DEGREES 10

/* Silicone stretches over small undercuts. More than this share of its surface is warned of. */
#define MUCH_UNDERCUT 0.1f
#define UNDERCUT_RANGE_DEGREES 30

/* A high point traps air if nothing this near along the skin is higher. */
#define POCKET_MM 15

/* Between the parts as they are laid out. */
#define LAYOUT_GAP_MM 14

/* From the face's own axes to the skin's. */
static MienTransform from_face(const MienFaceAxes *axes)
{
    return (MienTransform){.rotation = {{axes->left.x, axes->up.x, axes->forward.x},
                                        {axes->left.y, axes->up.y, axes->forward.y},
                                        {axes->left.z, axes->up.z, axes->forward.z}},
                           .scale = 1};
}

static gboolean is_pocket(const MienMesh *sheet, const MienAdjacency *adjacency, const MienVec3 *inner, int vertex)
{
    for (int edge = adjacency->starts[vertex]; edge < adjacency->starts[vertex + 1]; edge++)
        if (inner[adjacency->neighbours[edge]].y > inner[vertex].y)
            return FALSE;
    g_autofree float *distances = mien_sheet_distances(sheet, vertex);
    for (int other = 0; other < adjacency->vertex_count; other++)
        if (distances[other] < POCKET_MM && inner[other].y > inner[vertex].y)
            return FALSE;
    return TRUE;
}

/* On the skin's inside, where they leave no mark on the face: the lowest point, and then each pocket. */
static GArray *find_gates(const MienMesh *sheet, const MienMesh *hull)
{
    int count = sheet->topology->vertex_count, lowest = 0;
    const MienVec3 *inner = hull->points + count;
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(sheet->topology);
    for (int vertex = 0; vertex < count; vertex++)
        lowest = inner[vertex].y < inner[lowest].y ? vertex : lowest;
    GArray *gates = g_array_append_val(g_array_new(FALSE, FALSE, sizeof(MienVec3)), inner[lowest]);
    for (int vertex = 0; vertex < count; vertex++) {
        gboolean is_new = is_pocket(sheet, adjacency, inner, vertex);
        for (guint gate = 1; is_new && gate < gates->len; gate++)
            is_new = mien_distance(g_array_index(gates, MienVec3, gate), inner[vertex]) > POCKET_MM / 2.0f;
        if (is_new)
            g_array_append_val(gates, inner[vertex]);
    }
    return gates;
}

typedef struct {
    const MienMesh *hull;
    const MienSurface *surface;
    MienWedges wedges;
    int side_count; /* triangles of the outer surface, and as many of the inner */
} Drawing;

/* The area that a part cannot come off along `pull`. `readings`, which may be NULL, get how far it leans over. */
static float find_undercut(const Drawing *drawing, int part, MienVec3 pull, float *readings)
{
    const MienVec3 *points = drawing->hull->points;
    float area = 0;
    for (int i = 0; i < drawing->side_count; i++) {
        const int *corners = drawing->hull->topology->triangles[part == 0 ? drawing->side_count + i : i];
        MienVec3 cross = mien_triangle_cross(points, corners), normal = mien_normalise(cross);
        MienVec3 middle =
            mien_lerp(mien_lerp(points[corners[0]], points[corners[1]], 0.5f), points[corners[2]], 1.0f / 3);
        if ((part > 0 && mien_wedges_find(&drawing->wedges, middle) != part - 1) ||
            !mien_surface_blocks(drawing->surface, mien_add_scaled(middle, normal, 0.01f), pull, INFINITY))
            continue;
        area += mien_length(cross) / 2;
        float degrees = asinf(mien_clamp(-mien_dot(normal, pull), 0, 1)) * 180 / (float)G_PI;
        for (int corner = 0; readings && corner < 3; corner++)
            readings[corners[corner]] = fmaxf(readings[corners[corner]], degrees);
    }
    return area;
}

static MienVec3 choose_pull(const Drawing *drawing, int part)
{
    MienVec3 best = {0, 0, part == 0 ? -1 : 1}, outwards = mien_wedges_direction(&drawing->wedges, part - 0.5f);
    float least = INFINITY;
    for (int step = 0; part > 0 && drawing->wedges.count > 1 && step <= TILT_STEPS; step++) {
        float tilt = step * TILT_STEP_DEGREES * (float)G_PI / 180;
        MienVec3 pull = mien_add_scaled((MienVec3){0, 0, cosf(tilt)}, outwards, sinf(tilt));
        float area = find_undercut(drawing, part, pull, NULL);
        best = area < least ? pull : best;
        least = MIN(least, area);
    }
    return best;
}

static MienHeatMap *plan_drawing(MienMould *mould, const MienSkinVolume *skin, const MienMesh *hull,
                                 MienProgress *progress)
{
    const MienTopology *topology = hull->topology;
    MienHeatMap *heat = mien_value_new(&mien_heat_map_type);
    mien_skin_volume_init_heat(skin, heat, MIEN_QUANTITY_UNDERCUT, UNDERCUT_RANGE_DEGREES);
    g_autoptr(MienSurface) surface = mien_surface_new(topology, hull->points, NULL);
    Drawing drawing = {hull, surface, mien_wedges_of(hull, mould->part_count - 1),
                       skin->shell->sheet.topology->triangle_count};
    MienTransform back = from_face(&skin->axes);
    float undercut = 0, area = 0;
    for (int part = 0; part < mould->part_count; part++) {
        MienVec3 pull = choose_pull(&drawing, part);
        mould->parts[part].pull = mien_transform_direction(&back, pull);
        undercut += mould->parts[part].undercut_mm2 = find_undercut(&drawing, part, pull, heat->readings);
    }
    for (int triangle = 0; triangle < 2 * drawing.side_count; triangle++)
        area += mien_length(mien_triangle_cross(hull->points, topology->triangles[triangle])) / 2;
    mien_progress_figure(progress, "undercut_mm2", undercut);
    mien_progress_figure(progress, "undercut_percent", 100 * undercut / area);
    if (undercut > MUCH_UNDERCUT * area)
        mien_progress_warn(progress,
                           _("%.0f%% of the skin is undercut, so it may tear when the mould is opened. Use more outer "
                             "parts, or paint a shallower area."),
                           100 * undercut / area);
    return heat;
}

/* The outer parts are moved apart and turned over, to lie beside the core. */
static MienTransform lay_out(const MienWedges *wedges, const MienMesh *core, int part)
{
    if (part == 0)
        return MIEN_TRANSFORM_IDENTITY;
    MienVec3 low, high,
        apart = mien_scale(mien_wedges_direction(wedges, part - 0.5f), wedges->count > 1 ? LAYOUT_GAP_MM : 0);
    mien_mesh_bounds(core, &low, &high);
    return (MienTransform){
        {{-1, 0, 0}, {0, 1, 0}, {0, 0, -1}}, 1, {2 * (high.x + LAYOUT_GAP_MM) - apart.x, apart.y, low.z + high.z}};
}

static void gather_parts(MienMould *mould, const GPtrArray *meshes, const MienWedges *wedges, const MienFaceAxes *axes)
{
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(MienVec3)),
                      corners = g_array_new(FALSE, FALSE, sizeof(int));
    MienTransform to_skin = from_face(axes);
    for (int part = 0; part < mould->part_count; part++) {
        const MienMesh *mesh = meshes->pdata[part];
        MienTransform placing = lay_out(wedges, meshes->pdata[0], part), back = mien_transform_invert(&placing);
        mould->parts[part].assembly = mien_transform_then(&back, &to_skin);
        mould->parts[part].first_triangle = (int)corners->len / 3;
        mould->parts[part].triangle_count = mesh->topology->triangle_count;
        for (int corner = 0; corner < mesh->topology->corner_count; corner++)
            g_array_append_vals(corners, &(int){(int)points->len + mesh->topology->corner_vertices[corner]}, 1);
        for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++)
            g_array_append_vals(points, (MienVec3[]){mien_transform_point(&placing, mesh->points[vertex])}, 1);
    }
    g_autoptr(MienTopology) topology =
        mien_sheet_topology((int)points->len, (const int *)corners->data, (int)corners->len / 3);
    mien_mesh_init(&mould->mesh, topology, g_array_steal(points, NULL));
}

static MienMesh *transformed(MienMesh *mesh, const MienTransform *transform)
{
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++)
        mesh->points[vertex] = mien_transform_point(transform, mesh->points[vertex]);
    return mesh;
}

MienMould *mien_mould_new(const MienSkinVolume *skin, const MienMouldOptions *options, MienHeatMap **undercuts,
                          MienProgress *progress, GError **error)
{
    MienTransform to_skin = from_face(&skin->axes), to_face = mien_transform_invert(&to_skin);
    g_autoptr(MienMesh) hull =
        transformed(mien_mesh_new(skin->heat.mesh.topology, mien_mesh_copy_points(&skin->heat.mesh)), &to_face);
    g_autoptr(GArray) gates = find_gates(&skin->shell->sheet, hull);
    g_autoptr(GPtrArray) meshes = mien_mould_carve(hull, options, gates, progress, error);
    if (!meshes)
        return NULL;
    MienMould *mould = mien_value_new(&mien_mould_type);
    mould->part_count = (int)meshes->len;
    mould->parts = g_new0(MienMouldPart, mould->part_count);
    mould->vent_count = (int)gates->len - 1;
    MienWedges wedges = mien_wedges_of(hull, options->outer_count);
    gather_parts(mould, meshes, &wedges, &skin->axes);
    *undercuts = plan_drawing(mould, skin, hull, progress);
    mien_progress_figure(progress, "vents", mould->vent_count);
    return mould;
}

MienMesh *mien_mould_part(const MienMould *mould, int part)
{
    const MienTopology *topology = mould->mesh.topology;
    const MienMouldPart *chosen = &mould->parts[part];
    return transformed(mien_sheet_new(mould->mesh.points, topology->vertex_count,
                                      topology->triangles[chosen->first_triangle], chosen->triangle_count, NULL),
                       &chosen->assembly);
}

char *mien_mould_part_name(int part)
{
    return part == 0 ? g_strdup("core") : g_strdup_printf("outer-%d", part);
}

static void archive_mould(gpointer value, MienArchive *archive)
{
    MienMould *mould = value;
    mien_archive_count(archive, &mould->part_count);
    mien_archive_array(archive, &mould->parts, mould->part_count);
    mien_archive_field(archive, &mould->vent_count);
    for (int i = 0; mien_archive_loaded(archive) && i < mould->part_count; i++) {
        const MienMouldPart *part = &mould->parts[i];
        mien_archive_require(archive,
                             part->first_triangle >= 0 && part->triangle_count >= 0 &&
                                 part->triangle_count <= mould->mesh.topology->triangle_count - part->first_triangle);
    }
}

static void clear_mould(gpointer value)
{
    g_free(((MienMould *)value)->parts);
}

const MienType mien_mould_type = {"mould", N_("mould"), &mien_mesh_type, sizeof(MienMould), clear_mould, archive_mould};
