#include "core/geometry/surface.h"

#if MIEN_EMBREE == 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

/* Embree culls boxes in its own arithmetic: a little slack lets every triangle that ties be seen. */
#define REACH_SLACK 1.0001f

struct MienSurface {
    RTCScene scene;
    const MienVec3 *points;  /* Embree's copy */
    const int (*corners)[3]; /* Embree's copy of the chosen triangles */
    int *triangles;          /* the mesh's number of each */
};

typedef struct {
    const MienSurface *surface;
    MienVec3 point, facing;
    float least_cosine;
    float squared_distance;
    int primitive;
    MienVec2 weights; /* of the second and third corner */
} Search;

/* One thread: Mien's pool owns the cores, and the tree comes out the same every time. */
static RTCDevice shared_device(void)
{
    static RTCDevice device;
    if (g_once_init_enter(&device))
        g_once_init_leave(&device, rtcNewDevice("threads=1"));
    return device;
}

static void attach_triangles(MienSurface *surface, const MienTopology *topology, const MienVec3 *points, int count)
{
    RTCGeometry geometry = rtcNewGeometry(shared_device(), RTC_GEOMETRY_TYPE_TRIANGLE);
    MienVec3 *copy = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof *copy,
                                             topology->vertex_count);
    int(*corners)[3] =
        rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, sizeof *corners, count);
    memcpy(copy, points, topology->vertex_count * sizeof *copy);
    for (int i = 0; i < count; i++)
        memcpy(corners[i], topology->triangles[surface->triangles[i]], sizeof *corners);
    surface->points = copy;
    surface->corners = corners;
    rtcSetGeometryBuildQuality(geometry, RTC_BUILD_QUALITY_LOW);
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(surface->scene, geometry);
    rtcReleaseGeometry(geometry);
}

MienSurface *mien_surface_new(const MienTopology *topology, const MienVec3 *points, const guint8 *chosen)
{
    MienSurface *surface = g_new0(MienSurface, 1);
    surface->triangles = g_new(int, topology->triangle_count);
    int count = 0;
    for (int t = 0; t < topology->triangle_count; t++)
        if (!chosen || chosen[t])
            surface->triangles[count++] = t;

    surface->scene = rtcNewScene(shared_device());
    rtcSetSceneFlags(surface->scene, RTC_SCENE_FLAG_ROBUST);
    /* Scans are evenly meshed, so the quick builder's tree is nearly as good as the slow one's. */
    rtcSetSceneBuildQuality(surface->scene, RTC_BUILD_QUALITY_LOW);
    if (count > 0)
        attach_triangles(surface, topology, points, count);
    rtcCommitScene(surface->scene);
    return surface;
}

void mien_surface_free(MienSurface *surface)
{
    if (!surface)
        return;
    rtcReleaseScene(surface->scene);
    g_free(surface->triangles);
    g_free(surface);
}

static void describe_hit(const MienSurface *surface, int primitive, MienVec2 weights, float distance, MienHit *hit)
{
    const int *corners = surface->corners[primitive];
    MienVec3 a = surface->points[corners[0]];
    MienVec3 ab = mien_subtract(surface->points[corners[1]], a), ac = mien_subtract(surface->points[corners[2]], a);
    hit->at = (MienSurfacePoint){surface->triangles[primitive], {1 - weights.x - weights.y, weights.x, weights.y}};
    hit->position = mien_add_scaled(mien_add_scaled(a, ab, weights.x), ac, weights.y);
    hit->normal = mien_normalise(mien_cross(ab, ac));
    hit->distance = distance;
}

static float share_along(float projection, float squared_length)
{
    return squared_length > 0 ? mien_clamp(projection / squared_length, 0, 1) : 0;
}

/* The (s, t) of the triangle's point s · ab + t · ac that is nearest to `p`; all vectors start at corner a. */
static MienVec2 nearest_weights(MienVec3 ab, MienVec3 ac, MienVec3 p)
{
    float bb = mien_dot(ab, ab), bc = mien_dot(ab, ac), cc = mien_dot(ac, ac);
    float pb = mien_dot(p, ab), pc = mien_dot(p, ac);
    float determinant = bb * cc - bc * bc, s = cc * pb - bc * pc, t = bb * pc - bc * pb;
    if (determinant > 0 && s >= 0 && t >= 0 && s + t <= determinant)
        return (MienVec2){s / determinant, t / determinant};

    float far_share = share_along(pc - pb + bb - bc, bb - 2 * bc + cc);
    MienVec2 on_edges[] = {{share_along(pb, bb), 0}, {0, share_along(pc, cc)}, {1 - far_share, far_share}};
    MienVec2 best = on_edges[0];
    float least = INFINITY;
    for (int i = 0; i < 3; i++) {
        MienVec2 w = on_edges[i];
        float excess = w.x * (w.x * bb + 2 * (w.y * bc - pb)) + w.y * (w.y * cc - 2 * pc);
        if (excess < least) {
            least = excess;
            best = w;
        }
    }
    return best;
}

static bool consider_triangle(struct RTCPointQueryFunctionArguments *arguments)
{
    Search *search = arguments->userPtr;
    int primitive = (int)arguments->primID;
    const int *corners = search->surface->corners[primitive];
    const MienVec3 *points = search->surface->points;
    MienVec3 a = points[corners[0]], p = mien_subtract(search->point, a);
    MienVec3 ab = mien_subtract(points[corners[1]], a), ac = mien_subtract(points[corners[2]], a);
    if (search->least_cosine > -1) {
        MienVec3 normal = mien_cross(ab, ac);
        if (mien_dot(normal, search->facing) <= search->least_cosine * mien_length(normal))
            return false;
    }

    MienVec2 weights = nearest_weights(ab, ac, p);
    MienVec3 gap = mien_add_scaled(mien_add_scaled(p, ab, -weights.x), ac, -weights.y);
    float squared = mien_dot(gap, gap);
    if (!(squared < search->squared_distance || (squared == search->squared_distance && primitive < search->primitive)))
        return false;
    search->squared_distance = squared;
    search->primitive = primitive;
    search->weights = weights;
    arguments->query->radius = sqrtf(squared) * REACH_SLACK;
    return true;
}

static gboolean is_finite(MienVec3 vector)
{
    return isfinite(mien_dot(vector, vector));
}

gboolean mien_surface_nearest_facing(const MienSurface *surface, MienVec3 point, float reach, MienVec3 facing,
                                     float least_cosine, MienHit *hit)
{
    if (!is_finite(point))
        return FALSE;
    Search search = {surface, point, facing, least_cosine, reach * reach, G_MAXINT};
    struct RTCPointQuery query = {.x = point.x, .y = point.y, .z = point.z, .radius = reach};
    struct RTCPointQueryContext context;
    rtcInitPointQueryContext(&context);
    rtcPointQuery(surface->scene, &query, &context, consider_triangle, &search);
    if (search.primitive == G_MAXINT)
        return FALSE;
    describe_hit(surface, search.primitive, search.weights, sqrtf(search.squared_distance), hit);
    return TRUE;
}

gboolean mien_surface_nearest(const MienSurface *surface, MienVec3 point, float reach, MienHit *hit)
{
    return mien_surface_nearest_facing(surface, point, reach, (MienVec3){0}, -1, hit);
}

static struct RTCRay make_ray(MienVec3 origin, MienVec3 direction, float reach)
{
    return (struct RTCRay){
        .org_x = origin.x,
        .org_y = origin.y,
        .org_z = origin.z,
        .dir_x = direction.x,
        .dir_y = direction.y,
        .dir_z = direction.z,
        .tfar = reach,
        .mask = G_MAXUINT, /* where Embree is built with masks, 0 hits nothing */
    };
}

gboolean mien_surface_cast(const MienSurface *surface, MienVec3 origin, MienVec3 direction, float reach, MienHit *hit)
{
    if (!is_finite(origin) || !is_finite(direction))
        return FALSE;
    struct RTCRayHit cast = {.ray = make_ray(origin, direction, reach), .hit.geomID = RTC_INVALID_GEOMETRY_ID};
#if MIEN_EMBREE == 4
    rtcIntersect1(surface->scene, &cast, NULL);
#else
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    rtcIntersect1(surface->scene, &context, &cast);
#endif
    if (cast.hit.geomID == RTC_INVALID_GEOMETRY_ID)
        return FALSE;
    describe_hit(surface, (int)cast.hit.primID, (MienVec2){cast.hit.u, cast.hit.v}, cast.ray.tfar, hit);
    return TRUE;
}

gboolean mien_surface_blocks(const MienSurface *surface, MienVec3 origin, MienVec3 direction, float reach)
{
    if (!is_finite(origin) || !is_finite(direction))
        return FALSE;
    struct RTCRay ray = make_ray(origin, direction, reach);
#if MIEN_EMBREE == 4
    rtcOccluded1(surface->scene, &ray, NULL);
#else
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    rtcOccluded1(surface->scene, &context, &ray);
#endif
    return ray.tfar < 0;
}
