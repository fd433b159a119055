#include "core/align/carry.h"

#include "core/base/transform.h"
#include "core/geometry/surface.h"

/* A part clings if on average it is this near to the exposed skin. */
#define CLINGING_MM 6.0f
/* Parts this near to each other are one assembly. */
#define ASSEMBLY_GAP_MM 2.0f
/* Skin seats an assembly with a weight that halves at about this distance from it. */
#define SEAT_MM 3.0f
#define SEAT_REACH_MM 25.0f
/* The thickest piece of an assembly that may be found sticking out through the skin. */
#define PROTRUSION_MM 6.0f

enum { SKIN = -2, CLINGING = -1, PROBES_PER_PART = 24, CLING_ROUNDS = 10, SINK_ROUNDS = 6 };

typedef struct {
    MienVec3 low, high;
    int vertex_count, probe_count;
    float depth;  /* the sum over the probes of the distance to exposed skin */
    int assembly; /* the number of a part that stands for it, or SKIN or CLINGING */
} Part;

static MienSurface *exposed_surface(const MienSkin *skin)
{
    g_autofree guint8 *chosen = g_new(guint8, skin->topology->triangle_count);
    for (int t = 0; t < skin->topology->triangle_count; t++) {
        const int *corners = skin->topology->triangles[t];
        chosen[t] = skin->exposed[corners[0]] || skin->exposed[corners[1]] || skin->exposed[corners[2]];
    }
    return mien_surface_new(skin->topology, skin->points, chosen);
}

static Part *measure_parts(const MienSkin *skin, const MienSurface *exposed, const MienVec3 *template)
{
    Part *parts = g_new0(Part, skin->parts->count);
    int count = skin->rig->neutral.topology->vertex_count;
    for (int v = 0; v < count; v++) {
        Part *part = &parts[skin->parts->of_vertex[v]];
        MienVec3 p = template[v], low = part->vertex_count ? part->low : p, high = part->vertex_count ? part->high : p;
        part->low = (MienVec3){MIN(low.x, p.x), MIN(low.y, p.y), MIN(low.z, p.z)};
        part->high = (MienVec3){MAX(high.x, p.x), MAX(high.y, p.y), MAX(high.z, p.z)};
        part->vertex_count++;
    }
    g_autofree int *passed = g_new0(int, skin->parts->count);
    for (int v = 0; v < count; v++) {
        int number = skin->parts->of_vertex[v];
        MienHit hit;
        if (passed[number]++ % (parts[number].vertex_count / PROBES_PER_PART + 1) == 0 &&
            mien_surface_nearest(exposed, template[v], INFINITY, &hit)) {
            parts[number].depth += hit.distance;
            parts[number].probe_count++;
        }
    }
    return parts;
}

static gboolean parts_touch(const Part *a, const Part *b)
{
    MienVec3 ahead = mien_subtract(a->low, b->high), behind = mien_subtract(b->low, a->high);
    return MAX(MAX(ahead.x, ahead.y), ahead.z) < ASSEMBLY_GAP_MM &&
           MAX(MAX(behind.x, behind.y), behind.z) < ASSEMBLY_GAP_MM;
}

static void group_parts(const MienSkin *skin, Part *parts)
{
    for (int p = 0; p < skin->parts->count; p++) {
        /* Without shapes nothing bends, so nothing is known to be rigid. */
        gboolean rigid = skin->rigid_parts[p] && skin->rig->shape_count > 0;
        gboolean shallow = parts[p].depth <= CLINGING_MM * (float)parts[p].probe_count;
        parts[p].assembly = p == skin->parts->skin                             ? SKIN
                            : (shallow && !rigid) || parts[p].vertex_count < 3 ? CLINGING
                                                                               : p;
        for (int q = 0; q < p && parts[p].assembly >= 0; q++) {
            int joined = parts[q].assembly;
            if (joined < 0 || joined == parts[p].assembly || !parts_touch(&parts[p], &parts[q]))
                continue;
            for (int r = 0; r < p; r++)
                parts[r].assembly = parts[r].assembly == joined ? p : parts[r].assembly;
        }
    }
}

/* Each vertex takes the motion of the nearest skin. Smoothing then hands that of a lash's root on to its tip, which may
 * be nearest to other skin. */
static void carry_clinging(const MienSkin *skin, const Part *parts, const MienVec3 *template, const MienVec3 *motion,
                           MienVec3 *whole)
{
    const MienTopology *topology = skin->rig->neutral.topology;
    g_autoptr(MienSurface) surface = mien_surface_new(skin->topology, skin->points, NULL);
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(topology);
    g_autofree MienVec3 *moves = g_new0(MienVec3, topology->vertex_count);
    g_autofree float *grips = g_new0(float, topology->vertex_count);
    for (int v = 0; v < topology->vertex_count; v++) {
        MienHit hit;
        if (parts[skin->parts->of_vertex[v]].assembly == CLINGING &&
            mien_surface_nearest(surface, template[v], INFINITY, &hit)) {
            moves[v] = mien_topology_blend(skin->topology, motion, hit.at);
            grips[v] = 1 / powf(0.1f + hit.distance, 2);
        }
    }
    for (int round = 0; round < CLING_ROUNDS; round++) {
        for (int v = 0; v < topology->vertex_count; v++) {
            MienVec3 sum = mien_scale(moves[v], grips[v]);
            float total = grips[v];
            for (int e = adjacency->starts[v]; grips[v] > 0 && e < adjacency->starts[v + 1]; e++) {
                int other = adjacency->neighbours[e];
                if (grips[other] > grips[v]) {
                    sum = mien_add_scaled(sum, moves[other], grips[other]);
                    total += grips[other];
                }
            }
            moves[v] = total > 0 ? mien_scale(sum, 1 / total) : sum;
        }
    }
    for (int v = 0; v < topology->vertex_count; v++)
        whole[v] = mien_add(whole[v], moves[v]);
}

typedef struct {
    const MienSkin *skin;
    const MienVec3 *before, *after; /* the skin */
    const MienSurface *surface;     /* the assembly, before */
    float *weights;                 /* of each skin vertex in seating it */
} Seat;

/* How far the assembly sticks out over the skin at `point`, both as they were before the fit. */
static float protrusion(const Seat *seat, MienVec3 point, MienVec3 normal)
{
    MienHit hit;
    gboolean inside =
        mien_surface_cast(seat->surface, point, normal, PROTRUSION_MM, &hit) && mien_dot(hit.normal, normal) > 0.5f;
    return inside ? hit.distance : 0;
}

/* Draws the assembly back until it sticks out through the exposed skin no further than it did in the template. */
static void sink_assembly(const Seat *seat, MienTransform *seating)
{
    const MienSkin *skin = seat->skin;
    g_autofree MienVec3 *before = g_new(MienVec3, skin->count), *after = g_new(MienVec3, skin->count);
    mien_vertex_normals(skin->topology, seat->before, before);
    mien_vertex_normals(skin->topology, seat->after, after);
    for (int round = 0; round < SINK_ROUNDS; round++) {
        MienTransform back = mien_transform_invert(seating);
        MienVec3 push = {0};
        float total = 0;
        for (int v = 0; v < skin->count; v++) {
            if (seat->weights[v] == 0 || !skin->exposed[v])
                continue;
            float depth = protrusion(seat, mien_transform_point(&back, seat->after[v]),
                                     mien_transform_direction(&back, after[v]));
            if (depth > 0)
                depth = MAX(depth - protrusion(seat, seat->before[v], before[v]), 0);
            push = mien_add_scaled(push, after[v], -depth * depth);
            total += depth;
        }
        if (total == 0)
            return;
        seating->offset[0] += push.x / total;
        seating->offset[1] += push.y / total;
        seating->offset[2] += push.z / total;
    }
}

static void reseat_assembly(Seat *seat, const Part *parts, int assembly, MienVec3 *whole)
{
    const MienSkin *skin = seat->skin;
    const MienTopology *topology = skin->rig->neutral.topology;
    g_autofree guint8 *chosen = g_new(guint8, topology->triangle_count);
    for (int t = 0; t < topology->triangle_count; t++)
        chosen[t] = parts[skin->parts->of_vertex[topology->triangles[t][0]]].assembly == assembly;
    g_autoptr(MienSurface) surface = mien_surface_new(topology, whole, chosen);
    g_autofree float *weights = g_new0(float, skin->count);
    for (int v = 0; v < skin->count; v++) {
        MienHit hit;
        if (skin->outer[v] && mien_surface_nearest(surface, seat->before[v], SEAT_REACH_MM, &hit))
            weights[v] = skin->areas[v] / powf(1 + powf(hit.distance / SEAT_MM, 2), 2);
    }
    MienTransform seating = MIEN_TRANSFORM_IDENTITY;
    if (!mien_transform_fit(seat->before, seat->after, weights, skin->count, TRUE, &seating))
        mien_transform_fit(seat->before, seat->after, skin->areas, skin->count, TRUE, &seating);
    seat->surface = surface;
    seat->weights = weights;
    sink_assembly(seat, &seating);
    for (int v = 0; v < topology->vertex_count; v++)
        if (parts[skin->parts->of_vertex[v]].assembly == assembly)
            whole[v] = mien_transform_point(&seating, whole[v]);
}

void mien_carry_parts(const MienSkin *skin, const MienVec3 *points, gboolean reseat, MienVec3 *whole)
{
    g_autofree MienVec3 *template = mien_skin_millimetre_points(skin, &skin->rig->neutral);
    g_autofree MienVec3 *before = g_new(MienVec3, skin->count), *motion = g_new(MienVec3, skin->count);
    mien_skin_gather(skin, whole, before);
    for (int v = 0; v < skin->count; v++)
        motion[v] = mien_subtract(points[v], before[v]);

    g_autoptr(MienSurface) exposed = exposed_surface(skin);
    g_autofree Part *parts = measure_parts(skin, exposed, template);
    group_parts(skin, parts);
    carry_clinging(skin, parts, template, motion, whole);
    for (int p = 0; reseat && p < skin->parts->count; p++)
        if (parts[p].assembly == p)
            reseat_assembly(&(Seat){skin, before, points}, parts, p, whole);
    for (int v = 0; v < skin->rig->neutral.topology->vertex_count; v++)
        if (skin->of_vertex[v] >= 0)
            whole[v] = points[skin->of_vertex[v]];
}
