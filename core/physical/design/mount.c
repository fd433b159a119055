#include "core/physical/design/mount.h"

#include "core/physical/skin/fans.h"
#include "core/physical/skin/sheet.h"

/* A pad takes at least this many nodes, however coarse the mesh, so that it can turn the skin. */
#define LEAST_PAD_NODES 3

/* The two vertices of the outer surface that a node lies under. FALSE unless the node is on the inside. */
static gboolean find_ends(const MienMount *mount, int node, int ends[2])
{
    for (int i = 0; i < 2; i++)
        ends[i] = mount->body->ends[node][i] - mount->shell->layer_count * mount->vertex_count;
    return ends[0] >= 0 && ends[1] >= 0;
}

/* How far a node is from a link's pad, going by the outer surface. */
static float distance_from_pad(const MienMount *mount, const int *near, int node, int link)
{
    const MienVec3 *points = mount->shell->sheet.points;
    int ends[2];
    if (!find_ends(mount, node, ends) || (near[ends[0]] != link && near[ends[1]] != link))
        return INFINITY;
    return mien_distance(mien_lerp(points[ends[0]], points[ends[1]], 0.5f),
                         mount->animatronic.actuators->pads->points[link]);
}

static void attach_pad(MienMount *mount, const int *near, int link)
{
    MienVec3 pivot = mien_linkage_pivot(mount->linkage, link);
    g_autofree float *distances = g_new(float, mount->body->node_count);
    float least[LEAST_PAD_NODES] = {INFINITY, INFINITY, INFINITY};
    for (int node = 0; node < mount->body->node_count; node++) {
        float distance = distances[node] =
            mount->owners[node] >= 0 ? INFINITY : distance_from_pad(mount, near, node, link);
        for (int i = 0; i < LEAST_PAD_NODES; i++) {
            float larger = MAX(least[i], distance);
            least[i] = MIN(least[i], distance);
            distance = larger;
        }
    }
    float radius = MAX(mount->animatronic.actuators->pad_radius_mm, least[LEAST_PAD_NODES - 1]);
    for (int node = 0; node < mount->body->node_count; node++) {
        if (isinf(distances[node]) || distances[node] > radius)
            continue;
        mount->owners[node] = link;
        for (int i = 0; i < 3; i++)
            mount->arms[node][i] = mount->body->rest[node][i] - ((const float *)&pivot)[i];
    }
}

static void attach(MienMount *mount)
{
    const MienActuators *actuators = mount->animatronic.actuators;
    int count = mount->body->node_count;
    mount->owners = g_new(int, count);
    mount->held = g_new(guint8, (3 * count));
    mount->arms = g_malloc0_n(count, sizeof *mount->arms);
    for (int node = 0, ends[2]; node < count; node++) {
        gboolean is_glued = find_ends(mount, node, ends) &&
                            actuators->glue[mount->vertices[ends[0]]] + actuators->glue[mount->vertices[ends[1]]] > 0;
        mount->owners[node] = is_glued ? MIEN_NODE_IS_GLUED : MIEN_NODE_IS_FREE;
    }
    g_autofree int *near = mien_actuators_find_near(actuators, &mount->shell->sheet, 1.3f * actuators->pad_radius_mm);
    for (int link = 0; link < mount->linkage->link_count; link++)
        attach_pad(mount, near, link);
    for (int at = 0; at < 3 * count; at++)
        mount->held[at] = mount->owners[at / 3] != MIEN_NODE_IS_FREE;
}

MienMount *mien_mount_new(const MienAnimatronic *animatronic, gboolean wants_draft, GError **error)
{
    const MienSkinVolume *skin = animatronic->skin;
    if (!mien_actuators_check(animatronic->actuators, skin, error))
        return NULL;
    gboolean is_draft = wants_draft && skin->draft;
    MienMount *mount = g_new0(MienMount, 1);
    mount->animatronic = *animatronic;
    mount->linkage = animatronic->actuators->linkage;
    mount->shell = is_draft ? skin->draft : skin->shell;
    mount->vertex_count = mount->shell->sheet.topology->vertex_count;
    mount->vertices = g_new(int, mount->vertex_count);
    mount->weights = g_new(double, mount->vertex_count);
    g_autofree float *areas = mien_sheet_areas(&mount->shell->sheet);
    double area = 0;
    for (int vertex = 0; vertex < mount->vertex_count; vertex++)
        area += areas[vertex];
    for (int vertex = 0; vertex < mount->vertex_count; vertex++) {
        mount->vertices[vertex] = is_draft ? skin->draft_vertices[vertex] : vertex;
        mount->weights[vertex] = areas[vertex] / area;
    }
    mount->body = mien_shell_body(mount->shell);
    MienVec3 down = mien_scale(skin->axes.up, -1);
    mount->solid = mien_silicone_solid(animatronic->silicone, (const float *)&down);
    attach(mount);
    return mount;
}

void mien_mount_free(MienMount *mount)
{
    if (!mount)
        return;
    mien_body_free(mount->body);
    gpointer arrays[] = {mount->vertices, mount->weights, mount->owners, mount->held, mount->arms};
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_free(arrays[i]);
    g_free(mount);
}

static void add_placing(const MienMount *mount, const double *motions, double factor, double *field)
{
    g_autofree MienTransform *turns = g_new(MienTransform, mount->linkage->link_count);
    for (int link = 0; link < mount->linkage->link_count; link++)
        turns[link] = mien_transform_from_turn(motions + link * MIEN_LINK_FREEDOMS + 3);
    for (int node = 0; node < mount->body->node_count; node++) {
        int link = mount->owners[node];
        const double *arm = mount->arms[node];
        for (int i = 0; link >= 0 && i < 3; i++) {
            const double *row = turns[link].rotation[i];
            field[3 * node + i] += factor * (motions[link * MIEN_LINK_FREEDOMS + i] + row[0] * arm[0] +
                                             row[1] * arm[1] + row[2] * arm[2] - arm[i]);
        }
    }
}

double *mien_mount_place(const MienMount *mount, const double *motions)
{
    double *field = mien_body_field(mount->body);
    add_placing(mount, motions, 1, field);
    return field;
}

/* By a central difference, which leaves the pads of links that do not move at exactly zero. */
void mien_mount_add_slope(const MienMount *mount, const double *motions, const double *slopes, double *field)
{
    int count = mien_linkage_freedoms(mount->linkage);
    g_autofree double *moved = g_new(double, count);
    double largest = 1e-12;
    for (int i = 0; i < count; i++)
        largest = MAX(largest, fabs(slopes[i]));
    for (int side = -1; side <= 1; side += 2) {
        double step = side * 1e-3 / largest;
        for (int i = 0; i < count; i++)
            moved[i] = motions[i] + step * slopes[i];
        add_placing(mount, moved, 1 / (2 * step), field);
    }
}

/* For each of the shell's vertices, the draft's that is nearest along the skin. */
static int *find_nearest_in_draft(const MienMount *draft, const MienMount *mount)
{
    g_autofree float *distances = g_new(float, mount->vertex_count);
    int *nearest = g_new0(int, mount->vertex_count);
    for (int vertex = 0; vertex < mount->vertex_count; vertex++)
        distances[vertex] = INFINITY;
    for (int vertex = 0; vertex < draft->vertex_count; vertex++) {
        distances[draft->vertices[vertex]] = 0;
        nearest[draft->vertices[vertex]] = vertex;
    }
    mien_sheet_spread(&mount->shell->sheet, distances, nearest);
    return nearest;
}

/* Each node takes the value at the nearest point of the draft. Going on beyond an element would tear thin lids and
 * lips. */
double *mien_mount_refine(const MienMount *draft, const double *field, const MienMount *mount)
{
    g_autofree int *nearest = find_nearest_in_draft(draft, mount);
    g_autoptr(MienFans) fans = mien_fans_new(&draft->shell->sheet);
    int per_triangle = 3 * draft->shell->layer_count;
    double *refined = mien_body_field(mount->body);
    for (int node = 0; node < mount->body->node_count; node++) {
        MienBodyPoint best = {0}, tied;
        double least = INFINITY;
        for (int end = 0; end < 2; end++) {
            int vertex = nearest[mount->body->ends[node][end] % mount->vertex_count];
            for (int index = 0, others[2]; index < mien_fans_size(fans, vertex) * per_triangle && least > 1e-6;
                 index++) {
                int triangle = mien_fans_blade(fans, vertex, index / per_triangle, others);
                double distance = mien_body_tie(draft->body, triangle * per_triangle + index % per_triangle,
                                                mount->body->rest[node], &tied);
                best = distance < least ? tied : best;
                least = MIN(least, distance);
            }
        }
        mien_body_sample(draft->body, &best, field, refined + 3 * node);
    }
    return refined;
}
