#include "core/sample/skin.h"

#include "core/base/parallel.h"
#include "core/geometry/surface.h"
#include "core/geometry/texels.h"
#include "core/image/fill.h"
#include "core/sample/head/anatomy.h"

/* All colours are sRGB. */
static const MienVec3 SKIN = {0.80f, 0.615f, 0.505f}, BLOOD = {0.80f, 0.47f, 0.43f}, FRECKLE = {0.58f, 0.38f, 0.26f},
                      LIP = {0.71f, 0.45f, 0.41f}, HAIR = {0.17f, 0.12f, 0.09f}, INK = {0.16f, 0.24f, 0.30f};

enum { SEED_TONE, SEED_MOTTLE, SEED_PORE, SEED_FRECKLE, SEED_STUBBLE, SEED_HAIR, SEED_BROW, SEED_LIP };

typedef struct {
    const MienHead *head;
    const MienSurface *surface;
    const MienTexels *texels;
    MienVec3 *normals;
    MienVec3 *rings;  /* of each vertex: its ring of the lips, its ring of the lids, and the sine of its angle */
    MienVec3 *light;  /* of each vertex: x is the share of the sky that it sees, y is 1 on the ear */
    GArray *dots;     /* MienVec3 */
    MienImage *image; /* floats: the colour, and 1 where there is paint */
} Canvas;

typedef struct {
    MienVec3 at, left; /* on the sculpt, and mirrored to its left side */
    MienVec3 skewed;   /* turned, so that the lattices of noise do not line up with the face */
    float lip_ring, lid_ring, upper, sky, ear;
    float blur; /* centimetres in a texel; finer marks fade rather than alias */
} Texel;

static float noise_at(const Texel *texel, float size, guint32 seed)
{

    return mien_noise(mien_scale(texel->skewed, 1 / size), seed) * MIN(size / texel->blur, 1);
}

/* Round specks, one to a cube of side `spacing`, of which `share` are kept. */
static float specks(const Texel *texel, float spacing, float share, guint32 seed)
{
    float lot, distance = mien_scatter(mien_scale(texel->skewed, 1 / spacing), seed, &lot);
    if (lot >= share)
        return 0;
    return mien_smoothstep(0.25f, 0.08f, distance) * (1 - 0.7f * lot / share) * MIN(0.4f * spacing / texel->blur, 1);
}

static MienVec3 darken(MienVec3 colour, float amount)
{
    /* Light that has been through skin is red, and so are its shadows. */
    return (MienVec3){colour.x * (1 - 0.8f * amount), colour.y * (1 - amount), colour.z * (1 - 1.02f * amount)};
}

static MienVec3 paint_complexion(const Texel *texel)
{
    MienVec3 left = texel->left;
    float cheek = mien_blob(left, (MienVec3){4.1f, -3.2f, 7.8f}, (MienVec3){3.6f, 3.2f, 4});
    float nose = mien_blob(left, (MienVec3){0.3f, -3.3f, 10.6f}, (MienVec3){2.6f, 2.8f, 3});
    float chin = mien_blob(left, (MienVec3){0, -9.8f, 9.3f}, (MienVec3){2.6f, 2, 3});
    float blood = 0.07f + 0.24f * cheek + 0.26f * nose + 0.12f * chin + 0.2f * texel->ear;
    blood += (0.07f + 0.15f * blood) * (noise_at(texel, 0.9f, SEED_TONE) + noise_at(texel, 0.22f, SEED_TONE));
    MienVec3 colour = mien_lerp(SKIN, BLOOD, blood);

    float socket = mien_blob(left, (MienVec3){2.6f, -0.1f, 8}, (MienVec3){2.7f, 1.8f, 3});
    colour = mien_lerp(colour, (MienVec3){0.62f, 0.45f, 0.42f}, 0.4f * socket);
    float sunned = mien_blob(left, (MienVec3){1.5f, -1.8f, 9}, (MienVec3){6, 3.4f, 5});
    float wing = mien_reach(left, (MienVec3){1.15f, -3.85f, 9.3f}, (MienVec3){0.85f, 0.8f, 1.1f});
    colour = darken(colour, 0.1f * mien_bell((wing - 1) / 0.3f) * mien_smoothstep(0.7f, 1.5f, left.x));
    float freckles = specks(texel, 0.27f, 0.14f + 0.85f * sunned, SEED_FRECKLE) + specks(texel, 0.5f, 0.1f, SEED_TONE);
    colour = mien_lerp(colour, FRECKLE, 0.5f * freckles);
    float grain = 0.012f * noise_at(texel, 0.3f, SEED_PORE) + 0.026f * noise_at(texel, 0.11f, SEED_MOTTLE) +
                  0.026f * noise_at(texel, 0.045f, SEED_MOTTLE);
    return darken(colour, grain + 0.12f * specks(texel, 0.085f, 1, SEED_PORE));
}

static MienVec3 paint_stubble(const Texel *texel, MienVec3 colour)
{
    static const MienVec2 top_by_x[] = {{0, -5.0f},    {1.6f, -5.1f}, {3, -6.0f},
                                        {4.6f, -5.9f}, {6.1f, -4.3f}, {6.9f, -2}};
    MienVec3 at = texel->left;
    float beard = mien_smoothstep(0.4f, -0.9f, at.y - MIEN_CURVE(top_by_x, at.x)) * mien_smoothstep(0.5f, 2.4f, at.z) *
                  mien_smoothstep(-13.2f, -11, at.y) * mien_smoothstep(MIEN_RING_VERMILION - 0.5f, 2, texel->lip_ring);
    if (beard <= 0)
        return colour;
    beard *= 1 - 0.8f * mien_blob(at, (MienVec3){1.6f, -8.2f, 8.9f}, (MienVec3){1.6f, 1.3f, 2});
    colour = mien_lerp(colour, (MienVec3){0.46f, 0.42f, 0.40f}, 0.17f * beard);
    return mien_lerp(colour, HAIR, 0.55f * beard * specks(texel, 0.075f, 1, SEED_STUBBLE));
}

static MienVec3 paint_lips(const Texel *texel, MienVec3 colour)
{
    float red = mien_smoothstep(MIEN_RING_VERMILION - 1.1f, MIEN_RING_VERMILION + 1.1f, texel->lip_ring);
    if (red <= 0)
        return colour;
    MienVec3 lip =
        mien_lerp(LIP, (MienVec3){0.68f, 0.37f, 0.36f}, mien_smoothstep(7, MIEN_RING_CONTACT, texel->lip_ring));
    float lines = mien_noise((MienVec3){16 * texel->at.x, 2 * texel->at.y, 0}, SEED_LIP);
    lip = darken(lip, 0.25f * mien_smoothstep(MIEN_RING_CONTACT - 1.5f, MIEN_RING_CONTACT, texel->lip_ring) +
                          0.03f * texel->upper + 0.04f * lines * MIN(0.06f / texel->blur, 1));
    return mien_lerp(colour, lip, 0.88f * red);
}

static MienVec3 paint_lashes(const Texel *texel, MienVec3 colour)
{
    float ring = texel->lid_ring;
    if (ring <= 0)
        return colour;
    float upper = mien_smoothstep(-0.25f, 0.2f, texel->upper), past_duct = mien_smoothstep(1.8f, 2.3f, texel->left.x);
    colour = darken(colour, 0.16f * upper * mien_bell((ring - MIEN_RING_CREASE) / 1.2f));
    colour = mien_lerp(colour, (MienVec3){0.76f, 0.53f, 0.49f},
                       mien_smoothstep(MIEN_RING_LASHES, MIEN_RING_WATERLINE, ring));
    float ragged = 0.25f * mien_noise((MienVec3){22 * texel->at.x, 0, 0}, SEED_BROW);
    float above = mien_smoothstep(MIEN_RING_LASHES - 1.5f, MIEN_RING_LASHES - 0.7f, ring + ragged);
    float below = (0.36f + 0.4f * ragged) * mien_bell((ring - MIEN_RING_LASHES + 0.3f) / 0.9f);
    return mien_lerp(colour, mien_scale(HAIR, 0.7f), past_duct * mien_mix(below, 0.85f * above, upper));
}

static MienVec3 paint_brows(const Texel *texel, MienVec3 colour)
{
    /* By distance from the middle: the brow's centre line, half its height, and the slope of its hairs. */
    static const MienVec2 line[] = {{0.9f, 1.55f}, {2.2f, 1.76f}, {3.8f, 1.88f}, {4.7f, 1.68f}, {5.6f, 1.15f}};
    static const MienVec2 half_height[] = {{0.9f, 0.34f}, {1.8f, 0.41f}, {3.9f, 0.34f}, {5.6f, 0.12f}};
    static const MienVec2 climb[] = {{0.8f, 0}, {1.4f, 1.0f}, {2.4f, 1.7f}, {4, 2.1f}, {5.7f, 1.6f}};
    MienVec3 at = texel->left;
    if (at.z < 4 || fabsf(at.y - 1.6f) > 1.2f)
        return colour;
    float off = (at.y - MIEN_CURVE(line, at.x)) / MIEN_CURVE(half_height, at.x);
    float density = mien_smoothstep(1.45f, 0.35f, fabsf(off)) * mien_smoothstep(0.7f, 1.9f, at.x) *
                    mien_smoothstep(5.6f, 4.5f, at.x);
    MienVec3 along_hair = {4 * texel->at.x, 30 * (at.y - MIEN_CURVE(climb, at.x)), 0};
    float hairs = mien_noise(along_hair, SEED_BROW) * MIN(0.04f / texel->blur, 1);
    return mien_lerp(colour, HAIR, 0.88f * mien_clamp(density * (0.85f + 0.45f * hairs), 0, 1));
}

static MienVec3 paint_hair(const Texel *texel, MienVec3 colour)
{
    /* The hairline's height by degrees round the head: forehead, temple, sideburn, over the ear, and the nape. */
    static const MienVec2 hairline[] = {{0, 6.45f},   {22, 6.7f},   {37, 6.5f},  {46, 4.5f}, {58, 2.7f},
                                        {70, 0.6f},   {75, -1.6f},  {81, -1.6f}, {86, 1.4f}, {99, 1.7f},
                                        {111, -1.2f}, {128, -5.2f}, {180, -6.2f}};
    MienVec3 at = texel->left;
    if (at.z > 4 && at.y < 1)
        return colour;
    float round = atan2f(at.x, at.z) / MIEN_DEGREE, above = 0;
    for (int step = -1; step <= 1; step++)
        above += mien_smoothstep(-0.9f, 1.1f, at.y - MIEN_CURVE(hairline, round + 2.2f * step)) / 3;
    float density = above * (1 - texel->ear) * mien_mix(0.66f, 0.93f, mien_smoothstep(-1, 6.5f, at.y));
    if (density <= 0)
        return colour;
    float hairs = 0.7f * noise_at(texel, 0.05f, SEED_HAIR) + 0.15f * noise_at(texel, 0.2f, SEED_HAIR);
    float cover = mien_clamp(density + hairs * (0.08f + 1.1f * density * (1 - density)), 0, 1);
    return mien_lerp(colour, mien_scale(HAIR, 1 - 0.3f * hairs), cover);
}

static MienVec3 paint(const Canvas *canvas, MienSurfacePoint place)
{
    const MienMesh *mesh = canvas->head->mesh;
    MienVec3 at = mien_topology_blend(mesh->topology, mesh->points, place);
    MienVec3 rings = mien_topology_blend(mesh->topology, canvas->rings, place);
    MienVec3 light = mien_topology_blend(mesh->topology, canvas->light, place);
    MienVec3 skewed = {0.8f * at.x + 0.36f * at.y + 0.48f * at.z, 0.48f * at.y + 0.64f * at.z - 0.6f * at.x,
                       0.6f * at.z - 0.8f * at.y};
    Texel texel = {
        at, mien_on_left(at), skewed, rings.x, rings.y, rings.z, light.x, light.y, 30.0f / canvas->image->width};

    MienVec3 colour = paint_stubble(&texel, paint_complexion(&texel));
    colour = paint_hair(&texel, paint_brows(&texel, paint_lashes(&texel, paint_lips(&texel, colour))));
    for (guint dot = 0; dot < canvas->dots->len; dot++) {
        float distance = mien_distance(at, g_array_index(canvas->dots, MienVec3, dot));
        if (distance < 0.11f)
            colour = mien_lerp(colour, INK, 0.85f * mien_smoothstep(0.11f, 0.06f, distance));
    }
    float corner =
        mien_blob(texel.left, (MienVec3){MIEN_MOUTH_HALF_WIDTH, mien_lip_line(at.x), 8.5f}, (MienVec3){0.5f, 0.4f, 1});
    return darken(darken(colour, 0.5f * (1 - texel.sky) + 0.2f * corner), 0.65f * mien_form_nostril(at));
}

static void paint_rows(int begin, int end, gpointer data)
{
    const Canvas *canvas = data;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < canvas->image->width; x++) {
            MienSurfacePoint place;
            if (!mien_texels_point(canvas->texels, x, y, &place))
                continue;
            const MienTopology *topology = canvas->head->mesh->topology;
            int stuff = mien_topology_triangle_material(topology, place.triangle);
            MienVec3 colour = stuff == MIEN_STUFF_SKIN ? paint(canvas, place) : topology->material_colours[stuff];
            float *pixel = (float *)canvas->image->pixels + mien_image_index(canvas->image, x, y);
            memcpy(pixel, (float[]){colour.x, colour.y, colour.z, 1}, 4 * sizeof(float));
        }
}

/* Spreads the paint past the edges of the UVs, so that filtering shows no seam. */
static MienImage *finish(MienImage *painted)
{
    mien_image_fill(painted, 4 * painted->width);
    MienImage *image = mien_image_new(painted->width, painted->height, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (gsize texel = 0; texel < (gsize)image->width * image->height; texel++) {
        const float *pixel = (const float *)painted->pixels + 4 * texel;
        mien_store_colour((guint8 *)image->pixels + 3 * texel, (MienVec3){pixel[0], pixel[1], pixel[2]});
    }
    return image;
}

static float sky_share(const Canvas *canvas, int vertex)
{
    /* A small texture cannot show a smooth shadow, and so does with few rays. They spiral by the golden angle. */
    const int rays = CLAMP(canvas->image->width / 24, 2, 48);
    const float golden_angle = 2.39996f, reach = 3;
    MienVec3 normal = canvas->normals[vertex],
             origin = mien_add_scaled(canvas->head->mesh->points[vertex], normal, 0.02f);
    float open = 0;
    for (int ray = 0; ray < rays; ray++) {
        float y = 1 - (2 * ray + 1.0f) / rays, level = sqrtf(1 - y * y);
        MienVec3 spread = {level * cosf(golden_angle * ray), y, level * sinf(golden_angle * ray)};
        open += !mien_surface_blocks(canvas->surface, origin, mien_normalise(mien_add(normal, spread)), reach);
    }
    return open / rays;
}

static void describe_vertices(int begin, int end, gpointer data)
{
    const Canvas *canvas = data;
    for (int vertex = begin; vertex < end; vertex++) {
        MienTrait trait = canvas->head->traits[vertex];
        if (trait.part > MIEN_PART_EAR)
            continue;
        canvas->rings[vertex] = (MienVec3){trait.part == MIEN_PART_LIPS ? trait.ring : 0,
                                           trait.part == MIEN_PART_LIDS ? trait.ring : 0, sinf(trait.angle)};
        /* Lips part and lids close, so what they hide at rest must not be black. */
        float least = trait.part == MIEN_PART_LIPS || trait.part == MIEN_PART_LIDS ? 0.6f : 0;
        float sky = sky_share(canvas, vertex);
        canvas->light[vertex] = (MienVec3){MAX(sky, least), trait.part == MIEN_PART_EAR && trait.ring > 1};
    }
}

MienImage *mien_skin_paint(const MienHead *head, const GArray *marks, int size)
{
    const MienMesh *mesh = head->mesh;
    int count = mesh->topology->vertex_count;
    g_autoptr(MienSurface) surface = mien_surface_new(mesh->topology, mesh->points, NULL);
    g_autoptr(MienTexels) texels = mien_texels_new(mesh->topology, NULL, 1001, size);
    g_autofree MienVec3 *normals = g_new(MienVec3, count), *rings = g_new0(MienVec3, count);
    g_autofree MienVec3 *light = g_new0(MienVec3, count);
    g_autoptr(GArray) dots = g_array_new(FALSE, FALSE, sizeof(MienVec3));
    for (guint mark = 0; mark < marks->len; mark++)
        if (g_array_index(marks, MienMark, mark).painted)
            g_array_append_val(dots, mesh->points[g_array_index(marks, MienMark, mark).vertex]);
    mien_vertex_normals(mesh->topology, mesh->points, normals);

    g_autoptr(MienImage) painted = mien_image_new(size, size, 4, MIEN_DEPTH_FLOAT, MIEN_CONTENT_COLOUR);
    Canvas canvas = {head, surface, texels, normals, rings, light, dots, painted};
    mien_parallel_for(count, 256, describe_vertices, &canvas);
    mien_parallel_for(size, 16, paint_rows, &canvas);
    return finish(painted);
}
