#include "core/identity/rehead.h"

#include "core/align/wrapping.h"
#include "core/base/parallel.h"
#include "core/geometry/adjacency.h"
#include "core/identity/parts.h"
#include "core/mocap/face.h"

/* Motion fades between these distances from the rig. */
#define NEAR_MM 15.0f
#define FAR_MM 40.0f

/* Where two sheets touch, as lips do, a vertex belongs to the one that faces its way, if that is this near. */
#define FACING_MM 3.0f
#define FACING_COSINE 0.3f

static gboolean has_topology(const MienTopology *own, const MienTopology *other)
{
    if (own->vertex_count != other->vertex_count)
        return FALSE;
    /* A file may have cut the polygons into triangles, but it keeps their edges. */
    g_autoptr(MienAdjacency) edges = mien_adjacency_new(own), others = mien_adjacency_new(other);
    int shared = 0;
    for (int v = 0; v < own->vertex_count; v++)
        for (int a = edges->starts[v]; a < edges->starts[v + 1]; a++)
            for (int b = others->starts[v]; b < others->starts[v + 1]; b++)
                shared += edges->neighbours[a] == others->neighbours[b];
    return 2 * shared > edges->starts[own->vertex_count];
}

MienWrap *mien_rig_lay_on_head(const MienRig *rig, const MienMesh *head, MienProgress *progress, GError **error)
{
    const MienTopology *topology = rig->neutral.topology;
    MienTransform to_rig;
    if (!has_topology(topology, head->topology) ||
        !mien_transform_fit(head->points, rig->neutral.points, NULL, topology->vertex_count, TRUE, &to_rig))
        return mien_wrap_scan(rig, head, NULL, &MIEN_WRAP_OPTIONS_DEFAULT, progress, error);
    MienWrap *wrap = mien_wrap_new(topology, g_new(MienVec3, topology->vertex_count), &to_rig);
    for (int v = 0; v < topology->vertex_count; v++) {
        wrap->mesh.points[v] = mien_transform_point(&to_rig, head->points[v]);
        wrap->seen[v] = 1;
    }
    return wrap;
}

/* The rig's vertices that one of the head's follows. */
typedef struct {
    int vertices[3];
    float shares[3];
} Binding;

typedef struct {
    const MienRig *fitted;
    const MienMesh *head;
    MienTransform to_rig, to_head;
    float millimetres;
    MienSurface *skin, *whole;
    MienParts *parts;  /* of the head */
    MienVec3 *normals; /* of the head */
    Binding *bindings;
    MienRig *rig;
} Resampling;

/* The head's skin follows the rig's skin, never a tooth or an eyeball behind it. */
static void bind_vertices(int begin, int end, gpointer data)
{
    const Resampling *job = data;
    for (int v = begin; v < end; v++) {
        const MienSurface *surface = job->parts->of_vertex[v] == job->parts->skin ? job->skin : job->whole;
        MienVec3 place = mien_transform_point(&job->to_rig, job->head->points[v]);
        MienVec3 normal = mien_transform_direction(&job->to_rig, job->normals[v]);
        MienHit hit;
        if (!mien_surface_nearest_facing(surface, place, FACING_MM / job->millimetres, normal, FACING_COSINE, &hit) &&
            !mien_surface_nearest(surface, place, FAR_MM / job->millimetres, &hit))
            continue;
        for (int k = 0; k < 3; k++) {
            job->bindings[v].vertices[k] = job->fitted->neutral.topology->triangles[hit.at.triangle][k];
            job->bindings[v].shares[k] =
                hit.at.weights[k] * mien_smoothstep(FAR_MM, NEAR_MM, hit.distance * job->millimetres);
        }
    }
}

/* The rig's body that most of a part lies nearest to, or -1. `bodies` is the surface of them all. */
static int nearest_body(const Resampling *job, const MienParts *rig_parts, const MienSurface *bodies,
                        const GArray *part)
{
    g_autofree int *votes = g_new0(int, rig_parts->count);
    int best = -1;
    for (guint i = 0; i < part->len; i++) {
        MienVec3 place = mien_transform_point(&job->to_rig, job->head->points[g_array_index(part, int, i)]);
        MienHit hit;
        if (!mien_surface_nearest(bodies, place, NEAR_MM / job->millimetres, &hit))
            continue;
        int body = rig_parts->of_vertex[job->fitted->neutral.topology->triangles[hit.at.triangle][0]];
        votes[body]++;
        best = best < 0 || votes[body] > votes[best] ? body : best;
    }
    return best;
}

static void bind_to_body(const Resampling *job, const MienParts *rig_parts, int body, const GArray *part)
{
    const MienMesh *neutral = &job->fitted->neutral;
    g_autofree guint8 *chosen = g_new(guint8, neutral->topology->triangle_count);
    for (int t = 0; t < neutral->topology->triangle_count; t++)
        chosen[t] = rig_parts->of_vertex[neutral->topology->triangles[t][0]] == body;
    g_autoptr(MienSurface) surface = mien_surface_new(neutral->topology, neutral->points, chosen);
    for (guint i = 0; i < part->len; i++) {
        int v = g_array_index(part, int, i);
        MienHit hit = {0};
        mien_surface_nearest(surface, mien_transform_point(&job->to_rig, job->head->points[v]), INFINITY, &hit);
        memcpy(job->bindings[v].vertices, neutral->topology->triangles[hit.at.triangle], sizeof(int[3]));
        memcpy(job->bindings[v].shares, hit.at.weights, sizeof hit.at.weights);
    }
}

/* A tooth or an eyeball follows one such body of the rig. By nearness alone, a tooth would be stretched between jaws.
 */
static void bind_bodies(const Resampling *job)
{
    const MienMesh *neutral = &job->fitted->neutral;
    g_autoptr(MienParts) rig_parts = mien_parts_new(neutral->topology, neutral->points);
    g_autoptr(GArray) rig_loose = mien_loose_parts(neutral, job->skin);
    g_autofree guint8 *is_body = g_new0(guint8, rig_parts->count),
                      *chosen = g_new(guint8, neutral->topology->triangle_count);
    for (guint i = 0; i < rig_loose->len; i++) {
        const MienLoosePart *part = &g_array_index(rig_loose, MienLoosePart, i);
        is_body[rig_parts->of_vertex[g_array_index(part->vertices, int, 0)]] = !part->grows_from_skin;
    }
    for (int t = 0; t < neutral->topology->triangle_count; t++)
        chosen[t] = is_body[rig_parts->of_vertex[neutral->topology->triangles[t][0]]];
    g_autoptr(MienSurface) bodies = mien_surface_new(neutral->topology, neutral->points, chosen);
    g_autoptr(MienSurface) own_skin = mien_skin_surface_new(job->head);
    g_autoptr(GArray) loose = mien_loose_parts(job->head, own_skin);
    for (guint i = 0; i < loose->len; i++) {
        const MienLoosePart *part = &g_array_index(loose, MienLoosePart, i);
        int body = part->grows_from_skin ? -1 : nearest_body(job, rig_parts, bodies, part->vertices);
        if (body >= 0)
            bind_to_body(job, rig_parts, body, part->vertices);
    }
}

static void resample_target(int target, int end, gpointer data)
{
    const Resampling *job = data;
    const MienVec3 *offsets = mien_rig_shape(job->fitted, target);
    for (int v = 0; v < job->head->topology->vertex_count; v++) {
        MienVec3 sum = {0};
        for (int k = 0; k < 3; k++)
            sum = mien_add_scaled(sum, offsets[job->bindings[v].vertices[k]], job->bindings[v].shares[k]);
        mien_rig_shape(job->rig, target)[v] =
            mien_scale(mien_transform_direction(&job->to_head, sum), (float)job->to_head.scale);
    }
}

/* With no room left, the smallest share gives way. */
static void add_influence(MienInfluences *influences, int joint, float share)
{
    int smallest = 0;
    for (int i = 0; i < MIEN_MOST_INFLUENCES; i++) {
        if (influences->joints[i] == joint && influences->shares[i] > 0) {
            influences->shares[i] += share;
            return;
        }
        smallest = influences->shares[i] < influences->shares[smallest] ? i : smallest;
    }
    if (share > influences->shares[smallest])
        influences->joints[smallest] = joint;
    influences->shares[smallest] += share;
}

static MienJoints *resample_joints(const Resampling *job)
{
    const MienJoints *from = job->fitted->joints;
    MienJoints *joints = mien_joints_new(from->count, from->names, job->head->topology->vertex_count);
    for (int joint = 0; joint < from->count; joint++) {
        joints->pivots[joint] = mien_transform_point(&job->to_head, from->pivots[joint]);
        joints->parents[joint] = from->parents[joint];
    }
    for (int v = 0; v < joints->vertex_count; v++)
        for (int k = 0; k < 3; k++) {
            const MienInfluences *own = &from->influences[job->bindings[v].vertices[k]];
            for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
                add_influence(&joints->influences[v], own->joints[i], own->shares[i] * job->bindings[v].shares[k]);
        }
    return joints;
}

/* The rig's locators that the head lacks, and the head's own. */
static void merge_locators(const Resampling *job)
{
    g_autoptr(MienLocators) merged = mien_locators_new();
    const MienLocators *rig = job->fitted->neutral.locators, *head = job->head->locators;
    for (int i = 0; i < rig->count; i++)
        mien_locators_set(merged, rig->names[i], mien_transform_point(&job->to_head, rig->points[i]));
    for (int i = 0; i < head->count; i++)
        mien_locators_set(merged, head->names[i], head->points[i]);
    mien_mesh_set_locators(&job->rig->neutral, merged);
}

MienRig *mien_rig_resample(const MienRig *fitted, const MienWrap *wrap, const MienMesh *head, MienProgress *progress,
                           GError **error)
{
    const MienMesh *neutral = &fitted->neutral;
    int count = head->topology->vertex_count;
    g_autoptr(MienParts) parts = mien_parts_new(head->topology, head->points);
    g_autoptr(MienSurface) skin = mien_skin_surface_new(neutral);
    g_autoptr(MienSurface) whole = mien_surface_new(neutral->topology, neutral->points, NULL);
    g_autofree MienVec3 *normals = g_new(MienVec3, count);
    g_autofree Binding *bindings = g_new0(Binding, count);
    g_autoptr(MienRig) rig = mien_rig_new_like(head, fitted);
    mien_vertex_normals(head->topology, head->points, normals);
    Resampling job = {fitted,
                      head,
                      wrap->from_scan,
                      mien_transform_invert(&wrap->from_scan),
                      mien_mesh_millimetres(neutral),
                      skin,
                      whole,
                      parts,
                      normals,
                      bindings,
                      rig};
    if (has_topology(neutral->topology, head->topology)) {
        for (int v = 0; v < count; v++)
            bindings[v] = (Binding){{v}, {1}};
    } else {
        mien_parallel_for(count, 1024, bind_vertices, &job);
        bind_bodies(&job);
    }
    if (!mien_progress_step(progress, 0.9, error))
        return NULL;
    mien_parallel_for(mien_rig_target_count(rig), 1, resample_target, &job);
    rig->joints = fitted->joints ? resample_joints(&job) : NULL;
    merge_locators(&job);
    return g_steal_pointer(&rig);
}
