#include "core/look/stage.h"

#include "core/base/spelling.h"
#include "core/data/heat-map.h"
#include "core/geometry/adjacency.h"

/* In root-mean-square distances of a face's locators from their centre: the head's half height with a margin, and
 * how far its middle lies behind and above that centre. */
#define HEAD_RADIUS 2.35f
#define HEAD_DEPTH 0.9f
#define HEAD_RISE 0.05f

/* The cosine of 25°. A head that lies this near to its file's axes is shown along them, as its maker meant. */
#define ALONG_AXIS 0.906f

/* A mesh shown whole leaves this much room around itself. */
#define MARGIN 1.12f

static char *swap_part(const char *name, const char *at, const char *part, const char *other)
{
    return g_strdup_printf("%.*s%s%s", (int)(at - name), name, other, at + strlen(part));
}

/* Where a lone letter stands at either end of `name`, set off by punctuation. */
static const char *find_letter(const char *name, char letter)
{
    gsize length = strlen(name);
    if (length > 2 && name[length - 1] == letter && g_ascii_ispunct(name[length - 2]))
        return name + length - 1;
    return length > 2 && name[0] == letter && g_ascii_ispunct(name[1]) ? name : NULL;
}

char *mien_opposite_name(const char *name, gboolean *is_left)
{
    static const char *const sides[][2] = {
        {"L", "R"}, {"l", "r"}, {"Left", "Right"}, {"left", "right"}, {"LEFT", "RIGHT"}};
    for (gsize i = 0; i < G_N_ELEMENTS(sides); i++)
        for (int side = 0; side < 2; side++) {
            const char *part = sides[i][side];
            const char *at = part[1] ? strstr(name, part) : find_letter(name, part[0]);
            if (!at)
                continue;
            if (is_left)
                *is_left = side == 0;
            return swap_part(name, at, part, sides[i][1 - side]);
        }
    return NULL;
}

gboolean mien_locators_match(const MienLocators *locators, const MienLocators *reference, MienTransform *result)
{
    g_autofree MienVec3 *from = g_new(MienVec3, locators->count), *to = g_new(MienVec3, locators->count);
    int count = 0;
    for (int i = 0; i < locators->count; i++) {
        int match = mien_spelling_find(reference->names, reference->count, locators->names[i]);
        if (match < 0)
            continue;
        from[count] = locators->points[i];
        to[count++] = reference->points[match];
    }
    return count >= MIEN_LEAST_LOCATORS && mien_transform_fit(from, to, NULL, count, TRUE, result);
}

static MienTransform centre_on(MienTransform turn, MienVec3 centre, float radius)
{
    turn.scale = radius > 0 ? 1 / radius : 1;
    MienVec3 moved = mien_transform_point(&turn, centre);
    turn.offset[0] = -moved.x;
    turn.offset[1] = -moved.y;
    turn.offset[2] = -moved.z;
    return turn;
}

static MienTransform stage_whole(const MienVec3 *points, int count)
{
    MienBounds box = MIEN_BOUNDS_EMPTY;
    for (int i = 0; i < count; i++)
        mien_bounds_add(&box, points[i]);
    if (box.low.x > box.high.x)
        return MIEN_TRANSFORM_IDENTITY;
    MienVec3 size = mien_subtract(box.high, box.low);
    float radius = MARGIN * MAX(size.x, MAX(size.y, size.z)) / 2;
    return centre_on(MIEN_TRANSFORM_IDENTITY, mien_bounds_centre(&box), radius);
}

static MienVec3 centroid(const MienVec3 *points, int count)
{
    MienVec3 mean = {0};
    for (int i = 0; i < count; i++)
        mean = mien_lerp(mean, points[i], 1.0f / (i + 1));
    return mean;
}

/* The normal points to the actor's left, and is zero if no locator has its opposite. Returns how many have. */
static int mirror_through_pairs(const MienLocators *locators, MienMirror *mirror)
{
    int pairs = 0;
    *mirror = (MienMirror){0};
    for (int i = 0; i < locators->count; i++) {
        gboolean is_left;
        g_autofree char *opposite = mien_opposite_name(locators->names[i], &is_left);
        int other = opposite && is_left ? mien_locators_find(locators, opposite) : -1;
        if (other < 0)
            continue;
        MienVec3 left = locators->points[i], right = locators->points[other];
        mirror->normal = mien_add(mirror->normal, mien_subtract(left, right));
        mirror->point = mien_lerp(mirror->point, mien_lerp(left, right, 0.5f), 1.0f / ++pairs);
    }
    mirror->normal = mien_normalise(mirror->normal);
    return pairs;
}

MienMirror mien_mirror_of(const MienLocators *locators, const MienTransform *stage)
{
    MienMirror mirror;
    if (mirror_through_pairs(locators, &mirror) > 0)
        return mirror;
    MienTransform back = mien_transform_invert(stage);
    return (MienMirror){mien_transform_point(&back, (MienVec3){0}),
                        mien_transform_direction(&back, (MienVec3){1, 0, 0})};
}

/* The way the surface faces within `reach` of `centre`. A scan's normals may be inverted, so the sign comes from the
 * face lying on the outside of the mesh. */
static MienVec3 forward(const MienMesh *mesh, MienVec3 centre, float reach)
{
    if (mien_value_is(mesh, &mien_heat_map_type) && mien_length(((const MienHeatMap *)mesh)->forward) > 0)
        return ((const MienHeatMap *)mesh)->forward;
    const MienTopology *topology = mesh->topology;
    MienVec3 sum = {0};
    for (int triangle = 0; triangle < topology->triangle_count; triangle++)
        if (mien_distance(mesh->points[topology->triangles[triangle][0]], centre) < reach)
            sum = mien_add(sum, mien_triangle_cross(mesh->points, topology->triangles[triangle]));
    MienVec3 outward = mien_subtract(centre, centroid(mesh->points, topology->vertex_count));
    return mien_scale(sum, mien_dot(sum, outward) < 0 ? -1 : 1);
}

/* Zero if no axis is near. */
static MienVec3 nearest_axis(MienVec3 direction)
{
    MienVec3 far = mien_scale(direction, 1 / ALONG_AXIS);
    return (MienVec3){truncf(far.x), truncf(far.y), truncf(far.z)};
}

MienTransform mien_stage_mesh(const MienMesh *mesh)
{
    const MienLocators *locators = mesh->locators;
    MienVec3 centre = centroid(locators->points, locators->count);
    float spread = 0;
    for (int i = 0; i < locators->count; i++)
        spread += powf(mien_distance(locators->points[i], centre), 2) / locators->count;
    spread = sqrtf(spread);

    MienMirror mirror;
    mirror_through_pairs(locators, &mirror);
    MienVec3 x = mirror.normal;
    MienVec3 y = mien_normalise(mien_cross(forward(mesh, centre, 1.2f * spread), x));
    MienTransform whole = stage_whole(mesh->points, mesh->topology->vertex_count);
    if (locators->count < MIEN_LEAST_LOCATORS || mien_length(y) == 0)
        return whole;
    if (mien_length(mien_cross(nearest_axis(x), nearest_axis(y))) > 0) {
        x = nearest_axis(x);
        y = nearest_axis(y);
    }
    MienVec3 z = mien_cross(x, y);
    MienTransform turn = {.rotation = {{x.x, x.y, x.z}, {y.x, y.y, y.z}, {z.x, z.y, z.z}}};
    centre = mien_add_scaled(mien_add_scaled(centre, z, -HEAD_DEPTH * spread), y, HEAD_RISE * spread);
    /* A few locators close together must not fill the picture with one eyebrow. */
    float whole_radius = (float)(1 / whole.scale);
    return centre_on(turn, centre, mien_clamp(HEAD_RADIUS * spread, whole_radius / 3, whole_radius));
}

MienTransform mien_stage_markers(const MienTake *take)
{
    /* Room for the head to move in. */
    const MienTransform shrink = {.rotation = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .scale = 0.75};
    MienTransform whole = stage_whole(take->markers, take->frame_count > 0 ? take->marker_count : 0);
    return mien_transform_then(&whole, &shrink);
}
