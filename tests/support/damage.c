#include "tests/support/damage.h"

#include "core/maps/scan-colour.h"

/* Places are in millimetres from the tip of the nose. */
typedef struct {
    MienTransform from_scan, to_scan;
} Head;

static Head head_of(const MienWrap *wrap)
{
    const MienLocators *locators = wrap->mesh.locators;
    float millimetres = mien_mesh_millimetres(&wrap->mesh);
    MienVec3 nose = locators->points[mien_locators_find(locators, "nose_tip")];
    MienTransform centring = mien_transform_from_quaternion((MienQuaternion){.w = 1}, mien_scale(nose, -millimetres));
    centring.scale = millimetres;
    Head head = {mien_transform_then(&wrap->from_scan, &centring)};
    head.to_scan = mien_transform_invert(&head.from_scan);
    return head;
}

static gboolean is_missing(MienVec3 place, TestDamage damage)
{
    gboolean off_face = place.z < -75 || place.y > 100 || place.y < -100;
    gboolean in_hole = sinf(place.x / 7) * sinf(place.y / 7) > 0.85f;
    return ((damage & TEST_DAMAGE_FACE_ONLY) && off_face) || ((damage & TEST_DAMAGE_HOLES) && in_hole);
}

static MienTopology *copy_triangles(const MienMesh *mesh, const Head *head, TestDamage damage)
{
    const MienTopology *from = mesh->topology;
    MienTopology *to = mien_value_new(&mien_topology_type);
    to->vertex_count = from->vertex_count;
    to->uv_count = from->uv_count;
    to->uvs = g_memdup2(from->uvs, from->uv_count * sizeof *from->uvs);
    to->face_starts = g_new0(int, from->triangle_count + 1);
    to->corner_vertices = g_new(int, 3 * from->triangle_count);
    to->corner_uvs = g_new(int, 3 * from->triangle_count);
    for (int t = 0; t < from->triangle_count; t++) {
        if (is_missing(mien_transform_point(&head->from_scan, mesh->points[from->triangles[t][0]]), damage))
            continue;
        for (int k = 0; k < 3; k++, to->corner_count++) {
            int corner = damage & TEST_DAMAGE_INSIDE_OUT ? 2 - k : k;
            to->corner_vertices[to->corner_count] = from->triangles[t][corner];
            to->corner_uvs[to->corner_count] = from->triangle_uvs[t][corner];
        }
        to->face_starts[++to->face_count] = to->corner_count;
    }
    mien_topology_finish(to);
    return to;
}

static float outgrowth_mm(MienVec3 place, TestDamage damage, GRand *random)
{
    float chance = (float)g_rand_double(random), growth = 0;
    if (damage & TEST_DAMAGE_HAIR) {
        float tufts = sinf(place.x / 4) * sinf(place.y / 5 + place.z / 3);
        growth += mien_smoothstep(50, 60, place.y + 0.35f * -place.z - 50) * (12 + 6 * tufts + 5 * chance);
    }
    if (damage & TEST_DAMAGE_COLLAR)
        growth += mien_smoothstep(-122, -125, place.y) * (14 + 4 * sinf(place.x / 5 + place.z / 6));
    if ((damage & TEST_DAMAGE_SPIKES) && chance < 0.01f)
        growth += 2000 * (chance - 0.003f);
    return growth;
}

/* Each next one is the furthest from those before it, among the locators that are still on the scan. */
static void choose_locators(const MienLocators *all, const Head *head, TestDamage damage, MienLocators *chosen)
{
    int wanted = damage & TEST_DAMAGE_UNLABELLED ? 0 : damage & TEST_DAMAGE_DOZEN_LOCATORS ? 12 : all->count;
    for (int round = 0; round < wanted; round++) {
        int best = -1;
        float furthest = 0;
        for (int i = 0; i < all->count; i++) {
            float nearest = INFINITY;
            for (int j = 0; j < chosen->count; j++)
                nearest = MIN(nearest, mien_distance(all->points[i], chosen->points[j]));
            gboolean dropped = (wanted < all->count && g_str_has_prefix(all->names[i], "dot")) ||
                               is_missing(mien_transform_point(&head->from_scan, all->points[i]), damage);
            if (!dropped && nearest > furthest) {
                best = i;
                furthest = nearest;
            }
        }
        if (best >= 0)
            mien_locators_set(chosen, all->names[best], all->points[best]);
    }
}

static void paint_vertices(const MienScan *scan, MienScan *painted)
{
    const MienTopology *topology = scan->mesh.topology;
    g_autoptr(MienScanColour) colour = mien_scan_colour_new(scan, NULL);
    painted->vertex_colours = g_malloc0_n(topology->vertex_count, 3);
    for (int c = 0; c < 3 * topology->triangle_count; c++) {
        MienSurfacePoint at = {c / 3};
        at.weights[c % 3] = 1;
        MienVec3 rgb = mien_scale(mien_scan_colour_at(colour, at), 255);
        memcpy(painted->vertex_colours[topology->triangles[c / 3][c % 3]],
               (guint8[]){(guint8)rgb.x, (guint8)rgb.y, (guint8)rgb.z}, 3);
    }
}

static void lay_on_its_side(MienMesh *mesh)
{
    MienTransform turn =
        mien_transform_from_quaternion((MienQuaternion){0.7f, -0.1f, 0.5f, 0.5f}, (MienVec3){1, -2, 3});
    turn.scale = 0.001;
    for (int v = 0; v < mesh->topology->vertex_count; v++)
        mesh->points[v] = mien_transform_point(&turn, mesh->points[v]);
    for (int i = 0; i < mesh->locators->count; i++)
        mesh->locators->points[i] = mien_transform_point(&turn, mesh->locators->points[i]);
}

MienScan *test_damage_scan(const MienScan *scan, const MienWrap *wrap, TestDamage damage)
{
    const MienMesh *mesh = &scan->mesh;
    Head head = head_of(wrap);
    g_autoptr(MienTopology) topology = copy_triangles(mesh, &head, damage);
    MienScan *damaged = mien_scan_new(topology, mien_mesh_copy_points(mesh));
    g_autofree MienVec3 *normals = g_new(MienVec3, topology->vertex_count);
    mien_vertex_normals(mesh->topology, mesh->points, normals);
    g_autoptr(GRand) random = g_rand_new_with_seed(topology->vertex_count);
    for (int v = 0; v < topology->vertex_count; v++) {
        float growth = outgrowth_mm(mien_transform_point(&head.from_scan, mesh->points[v]), damage, random);
        damaged->mesh.points[v] = mien_add_scaled(mesh->points[v], normals[v], growth * (float)head.to_scan.scale);
    }

    choose_locators(mesh->locators, &head, damage, damaged->mesh.locators);
    mien_mesh_set_pose(&damaged->mesh, damage & TEST_DAMAGE_UNLABELLED ? NULL : mesh->pose);
    if (damage & TEST_DAMAGE_VERTEX_COLOURS)
        paint_vertices(scan, damaged);
    else if (!(damage & TEST_DAMAGE_NO_COLOUR))
        mien_scan_set_texture(damaged, 0, scan->textures[0]);
    if (damage & TEST_DAMAGE_ON_ITS_SIDE)
        lay_on_its_side(&damaged->mesh);
    return damaged;
}
