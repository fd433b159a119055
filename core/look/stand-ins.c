#include "core/look/stand-ins.h"

#include "core/geometry/texels.h"
#include "core/image/fill.h"
#include "core/look/stage.h"

#define TEXTURE_SIZE 512

/* A baked texture is filled this many pixels past its parts, for mipmaps. */
#define BAKE_MARGIN 32

/* As shares of the eyeball's radius. */
#define IRIS_RADIUS 0.41f
#define PUPIL_RADIUS 0.15f

/* Lashes are measured in sectors round the eye, since they are shorter at its corners and on the lower lid. */
#define LASH_SECTORS 24
#define HAIRS 130

/* The lower lid's lashes are sparser and shorter: they are only what the upper ones are past this share of their
 * length. */
#define LOWER_LASH_START 0.5f

/* An iris whose channels differ by more than this was coloured on purpose, and is left as it is. */
#define GREY_TOLERANCE 0.05f

/* The share of its colour, in sRGB, that is left at the very back of the mouth. */
#define THROAT_SHADE 0.12f

/* A mesh's vertices on the stage, where the eyes look along z. */
typedef struct {
    MienStandIns *stand_ins;
    int vertex_count;
    MienVec3 *points;
    MienFinish *finishes;
    MienBounds eyes[2]; /* to the left and the right of `middle` */
    float middle;
} Head;

static gboolean is_eye(MienFinish finish)
{
    return finish == MIEN_FINISH_EYEBALL || finish == MIEN_FINISH_IRIS;
}

/* From 0 to 1, unrelated from one seed to the next. */
static float scatter(guint32 seed)
{
    seed = (seed ^ seed >> 15) * 0x2c1b3c6dU + 0x9e3779b9U;
    seed = (seed ^ seed >> 12) * 0x297a2d39U;
    return (seed >> 8) / 16777216.0f;
}

/* Smooth, from 0 to 1, and the same again after `period`. */
static float ripple(float along, int period, guint32 seed)
{
    int cell = (int)floorf(along);
    float from = scatter(seed + (cell % period + period) % period),
          to = scatter(seed + ((cell + 1) % period + period) % period);
    return from + (to - from) * mien_smoothstep(0, 1, along - cell);
}

/* `out` runs from 0 at the pupil to 1 at the rim. Fibres waver outwards, past a paler collar. */
static MienVec3 paint_iris(float turns, float out)
{
    static const MienVec3 black = {0.02f, 0.02f, 0.02f}, inner = {0.39f, 0.27f, 0.15f}, outer = {0.31f, 0.33f, 0.26f};
    float wavering = turns + 0.006f * sinf(7 * out + 20 * ripple(turns * 23, 23, 900));
    float fibres = 0.6f + 0.4f * ripple(wavering * 170, 170, 0) + 0.35f * ripple(wavering * 47, 47, 500);
    float collar = 0.28f + 0.2f * ripple(turns * 19, 19, 700);
    MienVec3 colour = mien_lerp(inner, outer, mien_smoothstep(collar - 0.1f, collar + 0.35f, out));
    colour = mien_scale(colour, fibres * (0.9f + 0.25f * mien_smoothstep(0.16f, 0, fabsf(out - collar))));
    colour = mien_lerp(colour, black, 0.65f * mien_smoothstep(0.7f, 1.05f, out));
    return mien_lerp(black, colour, mien_smoothstep(-0.06f, 0.08f, out));
}

/* It reddens towards the corners, along fine vessels. */
static MienVec3 paint_sclera(float turns, float radius)
{
    static const MienVec3 white = {0.83f, 0.80f, 0.77f}, corner = {0.76f, 0.56f, 0.52f}, blood = {0.68f, 0.33f, 0.31f};
    float winding = turns + 0.012f * ripple(radius * 22 + 9 * ripple(turns * 13, 13, 40), 64, 80);
    float vessel = mien_smoothstep(0.1f, 0, fabsf(ripple(winding * 60, 60, 300) - 0.75f));
    MienVec3 colour = mien_lerp(white, corner, mien_smoothstep(0.55f, 1.05f, radius));
    return mien_lerp(colour, blood, 0.3f * vessel * mien_smoothstep(0.45f, 0.9f, radius));
}

/* `place` is in eyeball radii from the pupil, with y up. The cornea is where the result's opacity is 0. */
static void paint_eye(MienVec2 place, float *pixel)
{
    float radius = hypotf(place.x, place.y), turns = atan2f(place.y, place.x) / (2 * (float)G_PI) + 0.5f;
    float opacity = mien_smoothstep(0.93f * IRIS_RADIUS, 1.1f * IRIS_RADIUS, radius);
    MienVec3 iris = paint_iris(turns, (radius - PUPIL_RADIUS) / (IRIS_RADIUS - PUPIL_RADIUS));
    MienVec3 colour = mien_lerp(iris, paint_sclera(turns, radius), opacity);
    memcpy(pixel, (float[]){colour.x, colour.y, colour.z, opacity}, 4 * sizeof(float));
}

/* x goes round the eye; y runs from the roots at −1 to the longest tips at 1. Hairs taper, and lean into tufts. */
static void paint_lashes(MienVec2 place, float *pixel)
{
    float across = (place.x + 1) / 2 * HAIRS, along = (place.y + 1) / 2, opacity = 0;
    for (int hair = (int)across - 2; hair <= (int)across + 2; hair++) {
        float length = 0.6f + 0.4f * scatter(hair), lean = 2.4f * (ripple(hair / 2.0f, HAIRS, 200) - 0.5f);
        float half_width = 0.42f * (1 - along / length), middle = hair + 0.5f + lean * along * along;
        opacity = MAX(opacity, mien_smoothstep(-0.1f, 0.1f, half_width - fabsf(across - middle)));
    }
    memcpy(pixel, (float[]){0.13f, 0.09f, 0.07f, along < 0.97f ? 0.85f * opacity : 0}, 4 * sizeof(float));
}

typedef struct {
    void (*paint)(MienVec2 place, float *pixel);
    int width, height;
    GOnce once;
} Painting;

static gpointer make_texture(gpointer data)
{
    const Painting *painting = data;
    MienImage *image = mien_image_new(painting->width, painting->height, 4, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++) {
            float pixel[4];
            painting->paint((MienVec2){(2 * x + 1.0f) / image->width - 1, 1 - (2 * y + 1.0f) / image->height}, pixel);
            mien_image_set_run(image, mien_image_index(image, x, y), pixel, 4);
        }
    return image;
}

static const MienImage *texture_of(Painting *painting)
{
    return g_once(&painting->once, make_texture, painting);
}

static gboolean has_coloured_iris(const MienTopology *topology, const guint8 *finishes)
{
    for (int triangle = 0; topology->material_count > 1 && triangle < topology->triangle_count; triangle++) {
        if (finishes[triangle] != MIEN_FINISH_IRIS)
            continue;
        MienVec3 colour = topology->material_colours[mien_topology_triangle_material(topology, triangle)];
        if (fabsf(colour.x - colour.y) + fabsf(colour.y - colour.z) > GREY_TOLERANCE)
            return TRUE;
    }
    return FALSE;
}

/* FALSE unless there are two eyes side by side. */
static gboolean find_eyes(Head *head)
{
    MienBounds both = head->eyes[0] = head->eyes[1] = MIEN_BOUNDS_EMPTY;
    for (int vertex = 0; vertex < head->vertex_count; vertex++)
        if (is_eye(head->finishes[vertex]))
            mien_bounds_add(&both, head->points[vertex]);
    head->middle = (both.low.x + both.high.x) / 2;
    for (int vertex = 0; vertex < head->vertex_count; vertex++)
        if (is_eye(head->finishes[vertex]))
            mien_bounds_add(&head->eyes[head->points[vertex].x > head->middle], head->points[vertex]);
    return both.high.y > both.low.y && both.high.x - both.low.x > 2 * (both.high.y - both.low.y);
}

/* Where a vertex is from the centre of the nearer eye, in radii, with x towards the temple. */
static MienVec3 from_eye(const Head *head, int vertex)
{
    gboolean side = head->points[vertex].x > head->middle;
    const MienBounds *eye = &head->eyes[side];
    MienVec3 place = mien_subtract(head->points[vertex], mien_bounds_centre(eye));
    place.x *= side ? 1 : -1;
    return mien_scale(place, 2 / (eye->high.y - eye->low.y));
}

static void dress_eyes(const Head *head)
{
    static Painting painting = {paint_eye, TEXTURE_SIZE, TEXTURE_SIZE, G_ONCE_INIT};
    /* Eyes at rest often look a little outwards. The painted pupil must lie on the iris's own. */
    MienBounds irises[] = {MIEN_BOUNDS_EMPTY, MIEN_BOUNDS_EMPTY};
    for (int vertex = 0; vertex < head->vertex_count; vertex++)
        if (head->finishes[vertex] == MIEN_FINISH_IRIS)
            mien_bounds_add(&irises[head->points[vertex].x > head->middle], from_eye(head, vertex));
    for (int vertex = 0; vertex < head->vertex_count; vertex++) {
        const MienBounds *iris = &irises[head->points[vertex].x > head->middle];
        if (!is_eye(head->finishes[vertex]))
            continue;
        MienVec3 place = from_eye(head, vertex);
        if (iris->high.y > iris->low.y)
            place = mien_subtract(place, mien_bounds_centre(iris));
        head->stand_ins->uvs[vertex] = (MienVec2){(place.x + 1) / 2, (place.y + 1) / 2};
    }
    head->stand_ins->textures[MIEN_FINISH_EYEBALL] = head->stand_ins->textures[MIEN_FINISH_IRIS] =
        texture_of(&painting);
}

static void dress_lashes(const Head *head)
{
    /* It is low, since lashes are seen end on: a mipmap chosen by their length would blur the hairs together. */
    static Painting painting = {paint_lashes, 2 * TEXTURE_SIZE, TEXTURE_SIZE / 16, G_ONCE_INIT};
    float reach[2][LASH_SECTORS + 1] = {0}, root = INFINITY;
    for (int pass = 0; pass < 2; pass++)
        for (int vertex = 0; vertex < head->vertex_count; vertex++) {
            if (head->finishes[vertex] != MIEN_FINISH_LASHES)
                continue;
            MienVec3 place = from_eye(head, vertex);
            /* Hairs fan out from the line through the eye's centre, sideways and forwards. */
            float across = mien_clamp(atan2f(place.x, place.z) / (float)G_PI + 0.5f, 0, 1), out = mien_length(place);
            float *tip = &reach[place.y > 0][(int)(across * LASH_SECTORS)];
            *tip = MAX(*tip, out);
            root = MIN(root, out);
            float along = *tip > root ? (out - root) / (*tip - root) : 0, start = place.y > 0 ? 0 : LOWER_LASH_START;
            head->stand_ins->uvs[vertex] = (MienVec2){across, start + along};
        }
    head->stand_ins->textures[MIEN_FINISH_LASHES] = texture_of(&painting);
}

static void shade_mouth(const Head *head)
{
    MienBounds teeth = MIEN_BOUNDS_EMPTY;
    for (int vertex = 0; vertex < head->vertex_count; vertex++)
        if (head->finishes[vertex] == MIEN_FINISH_TEETH)
            mien_bounds_add(&teeth, head->points[vertex]);
    for (int vertex = 0; vertex < head->vertex_count && teeth.high.z > teeth.low.z; vertex++)
        if (head->finishes[vertex] == MIEN_FINISH_TEETH || head->finishes[vertex] == MIEN_FINISH_GUMS) {
            float front = mien_clamp((head->points[vertex].z - teeth.low.z) / (teeth.high.z - teeth.low.z), 0, 1);
            head->stand_ins->shades[vertex] = (guint8)(255 * (THROAT_SHADE + (1 - THROAT_SHADE) * front));
        }
}

/* Materials often come as a placeholder grey, or as a colour too strong to be meant as sRGB. */
MienVec3 mien_stand_in_colour(MienFinish finish, MienVec3 colour)
{
    static const MienVec3 ivory = {0.9f, 0.86f, 0.77f}, flesh = {0.66f, 0.34f, 0.34f};
    if (finish != MIEN_FINISH_TEETH && finish != MIEN_FINISH_GUMS)
        return colour;
    return mien_lerp(colour, finish == MIEN_FINISH_TEETH ? ivory : flesh, 0.75f);
}

MienStandIns *mien_stand_ins_new(const MienMesh *mesh, const MienTransform *stage, const guint8 *finishes)
{
    const MienTopology *topology = mesh->topology;
    int count = topology->vertex_count;
    MienStandIns *stand_ins = g_new(MienStandIns, 1);
    *stand_ins = (MienStandIns){.uvs = g_new0(MienVec2, count), .shades = memset(g_malloc(count + 1), 255, count)};
    g_autofree MienVec3 *points = g_new(MienVec3, count);
    g_autofree MienFinish *of_vertex = g_new0(MienFinish, count);
    for (int vertex = 0; vertex < count; vertex++)
        points[vertex] = mien_transform_point(stage, mesh->points[vertex]);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++)
        for (int corner = 0; corner < 3 && finishes[triangle] != MIEN_FINISH_HIDDEN; corner++) {
            MienFinish *finish = &of_vertex[topology->triangles[triangle][corner]];
            *finish = MAX(*finish, finishes[triangle]);
        }

    Head head = {stand_ins, count, points, of_vertex};
    shade_mouth(&head);
    if (!find_eyes(&head))
        return stand_ins;
    dress_lashes(&head);
    stand_ins->has_own_irises = has_coloured_iris(topology, finishes);
    if (!stand_ins->has_own_irises)
        dress_eyes(&head);
    return stand_ins;
}

void mien_stand_ins_free(MienStandIns *stand_ins)
{
    g_free(stand_ins->uvs);
    g_free(stand_ins->shades);
    g_free(stand_ins);
}

static void sample_at(const MienStandIns *stand_ins, const MienImage *texture, const int *corners, const float *weights,
                      float *pixel)
{
    MienVec2 uv = {0};
    for (int i = 0; i < 3; i++) {
        uv.x += weights[i] * stand_ins->uvs[corners[i]].x;
        uv.y += weights[i] * stand_ins->uvs[corners[i]].y;
    }
    mien_image_sample(texture, uv.x * texture->width - 0.5f, (1 - uv.y) * texture->height - 0.5f, pixel);
}

MienImage *mien_stand_ins_bake(const MienStandIns *stand_ins, const MienTopology *topology, const guint8 *chosen,
                               MienFinish finish)
{
    g_autoptr(GArray) udims = mien_texels_udims(topology, chosen);
    if (udims->len != 1)
        return NULL;
    g_autoptr(MienTexels) texels = mien_texels_new(topology, chosen, g_array_index(udims, int, 0), TEXTURE_SIZE);
    g_autoptr(MienImage) floats = mien_image_new(TEXTURE_SIZE, TEXTURE_SIZE, 4, MIEN_DEPTH_FLOAT, MIEN_CONTENT_COLOUR);
    float *pixels = floats->pixels;
    gboolean is_opaque = finish != MIEN_FINISH_LASHES, shows = FALSE;
    for (int y = 0; y < TEXTURE_SIZE; y++)
        for (int x = 0; x < TEXTURE_SIZE; x++) {
            MienSurfacePoint at;
            float *pixel = pixels + mien_image_index(floats, x, y);
            if (!mien_texels_point(texels, x, y, &at))
                continue;
            sample_at(stand_ins, stand_ins->textures[finish], topology->triangles[at.triangle], at.weights, pixel);
            pixel[3] = is_opaque ? 1 : pixel[3];
            shows = TRUE;
        }
    if (!shows)
        return NULL;
    if (!is_opaque)
        return mien_image_convert(floats, MIEN_DEPTH_8);
    mien_image_fill(floats, BAKE_MARGIN);
    MienImage *image = mien_image_new(TEXTURE_SIZE, TEXTURE_SIZE, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (gsize i = 0; i < mien_image_sample_count(image); i++)
        mien_image_set(image, i, pixels[i / 3 * 4 + i % 3]);
    return image;
}
