#include "core/render/stand-ins.h"

#include "core/render/stage.h"

#define TEXTURE_SIZE 512

/* As shares of the eyeball's radius. */
#define IRIS_RADIUS 0.41f
#define PUPIL_RADIUS 0.15f

/* Lashes are measured in sectors round the eye, since they are shorter at its corners and on the lower lid. */
#define LASH_SECTORS 24
#define HAIRS 110

/* The lower lid's lashes are sparser and shorter: they are only what the upper ones are past this share of their
 * length. */
#define LOWER_LASH_START 0.5f

/* An iris whose channels differ by more than this was coloured on purpose, and is left as it is. */
#define GREY_TOLERANCE 0.05f

/* The share of its colour, in sRGB, that is left at the very back of the mouth. */
#define THROAT_SHADE 0.12f

/* A model's vertices on the stage, where the eyes look along z. */
typedef struct {
    MienModel *model;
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

/* `place` is in eyeball radii from the pupil, with y up. The cornea is where the result's opacity is 0. */
static void paint_eye(MienVec2 place, float *pixel)
{
    static const MienVec3 white = {0.86f, 0.83f, 0.80f}, corner = {0.72f, 0.52f, 0.48f}, black = {0.02f, 0.02f, 0.02f},
                          inner = {0.47f, 0.32f, 0.15f}, outer = {0.27f, 0.31f, 0.25f};
    float radius = hypotf(place.x, place.y), turns = atan2f(place.y, place.x) / (2 * (float)G_PI) + 0.5f;
    float fibre = 0.7f + 0.3f * scatter((guint32)(turns * 150)) + 0.25f * scatter((guint32)(turns * 41) + 500);
    MienVec3 iris = mien_scale(mien_lerp(inner, outer, mien_smoothstep(PUPIL_RADIUS, IRIS_RADIUS, radius)), fibre);
    iris = mien_lerp(iris, black, 0.75f * mien_smoothstep(0.8f * IRIS_RADIUS, IRIS_RADIUS, radius));
    iris = mien_lerp(black, iris, mien_smoothstep(0.9f * PUPIL_RADIUS, 1.1f * PUPIL_RADIUS, radius));
    float opacity = mien_smoothstep(0.95f * IRIS_RADIUS, 1.08f * IRIS_RADIUS, radius);
    MienVec3 colour = mien_lerp(iris, mien_lerp(white, corner, mien_smoothstep(0.55f, 1, radius)), opacity);
    /* The upper lid's shadow. */
    colour = mien_scale(colour, 1 - 0.4f * mien_smoothstep(-0.1f, 0.35f, place.y));
    memcpy(pixel, (float[]){colour.x, colour.y, colour.z, opacity}, 4 * sizeof(float));
}

/* x goes round the eye; y runs from the roots at −1 to the longest tips at 1. */
static void paint_lashes(MienVec2 place, float *pixel)
{
    float across = (place.x + 1) / 2 * HAIRS, along = (place.y + 1) / 2;
    float length = 0.55f + 0.45f * scatter((guint32)across);
    float half_width = 0.3f * (1 - along / length);
    float opacity = 0.75f * mien_smoothstep(-0.12f, 0.12f, half_width - fabsf(across - floorf(across) - 0.5f));
    memcpy(pixel, (float[]){0.10f, 0.07f, 0.06f, along < length ? opacity : 0}, 4 * sizeof(float));
}

typedef void (*Painter)(MienVec2 place, float *pixel);

static gpointer make_texture(gpointer painter)
{
    MienImage *image = mien_image_new(TEXTURE_SIZE, TEXTURE_SIZE, 4, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (int y = 0; y < TEXTURE_SIZE; y++)
        for (int x = 0; x < TEXTURE_SIZE; x++) {
            float pixel[4];
            (*(Painter *)painter)((MienVec2){(2 * x + 1.0f) / TEXTURE_SIZE - 1, 1 - (2 * y + 1.0f) / TEXTURE_SIZE},
                                  pixel);
            for (int channel = 0; channel < 4; channel++)
                mien_image_set(image, mien_image_index(image, x, y) + channel, pixel[channel]);
        }
    return image;
}

static void set_texture(MienModel *model, MienFinish finish, GOnce *once, Painter painter)
{
    for (MienPart *part = model->parts; part < model->parts + model->part_count; part++)
        if (part->finish == finish) {
            part->texture = mien_value_ref(g_once(once, make_texture, &painter));
            part->udim = 0;
        }
}

static gboolean has_coloured_iris(const MienModel *model)
{
    for (const MienPart *part = model->parts; part < model->parts + model->part_count; part++)
        if (part->finish == MIEN_FINISH_IRIS &&
            fabsf(part->colour.x - part->colour.y) + fabsf(part->colour.y - part->colour.z) > GREY_TOLERANCE)
            return TRUE;
    return FALSE;
}

/* An iris that its maker coloured is taken to be the eye's own surface, with no cornea to shine for it. */
static void wet_irises(MienModel *model)
{
    for (MienPart *part = model->parts; part < model->parts + model->part_count; part++)
        if (part->finish == MIEN_FINISH_IRIS)
            part->finish = MIEN_FINISH_EYEBALL;
}

/* FALSE unless there are two eyes side by side. */
static gboolean find_eyes(Head *head)
{
    MienBounds both = head->eyes[0] = head->eyes[1] = MIEN_BOUNDS_EMPTY;
    for (int vertex = 0; vertex < head->model->vertex_count; vertex++)
        if (is_eye(head->finishes[vertex]))
            mien_bounds_add(&both, head->points[vertex]);
    head->middle = (both.low.x + both.high.x) / 2;
    for (int vertex = 0; vertex < head->model->vertex_count; vertex++)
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
    static GOnce once = G_ONCE_INIT;
    for (int vertex = 0; vertex < head->model->vertex_count; vertex++)
        if (is_eye(head->finishes[vertex])) {
            MienVec3 place = from_eye(head, vertex);
            head->model->vertices[vertex].uv = (MienVec2){(place.x + 1) / 2, (place.y + 1) / 2};
        }
    set_texture(head->model, MIEN_FINISH_EYEBALL, &once, paint_eye);
    set_texture(head->model, MIEN_FINISH_IRIS, &once, paint_eye);
}

static void dress_lashes(const Head *head)
{
    static GOnce once = G_ONCE_INIT;
    MienModelVertex *vertices = head->model->vertices;
    float reach[2][LASH_SECTORS + 1] = {0}, root = INFINITY;
    for (int pass = 0; pass < 2; pass++)
        for (int vertex = 0; vertex < head->model->vertex_count; vertex++) {
            if (head->finishes[vertex] != MIEN_FINISH_LASHES)
                continue;
            MienVec3 place = from_eye(head, vertex);
            /* Hairs fan out from the line through the eye's centre, sideways and forwards. */
            float across = mien_clamp(atan2f(place.x, place.z) / (float)G_PI + 0.5f, 0, 1), out = mien_length(place);
            float *tip = &reach[place.y > 0][(int)(across * LASH_SECTORS)];
            *tip = MAX(*tip, out);
            root = MIN(root, out);
            float along = *tip > root ? (out - root) / (*tip - root) : 0, start = place.y > 0 ? 0 : LOWER_LASH_START;
            vertices[vertex].uv = (MienVec2){across, start + along};
        }
    set_texture(head->model, MIEN_FINISH_LASHES, &once, paint_lashes);
}

static void shade_mouth(const Head *head)
{
    MienBounds teeth = MIEN_BOUNDS_EMPTY;
    for (int vertex = 0; vertex < head->model->vertex_count; vertex++)
        if (head->finishes[vertex] == MIEN_FINISH_TEETH)
            mien_bounds_add(&teeth, head->points[vertex]);
    for (int vertex = 0; vertex < head->model->vertex_count && teeth.high.z > teeth.low.z; vertex++)
        if (head->finishes[vertex] == MIEN_FINISH_TEETH || head->finishes[vertex] == MIEN_FINISH_GUMS) {
            float front = mien_clamp((head->points[vertex].z - teeth.low.z) / (teeth.high.z - teeth.low.z), 0, 1);
            memset(head->model->vertices[vertex].colour, (int)(255 * (THROAT_SHADE + (1 - THROAT_SHADE) * front)), 3);
        }
}

/* Materials often come as a placeholder grey, or as a colour too strong to be meant as sRGB. */
static void colour_mouth(MienModel *model)
{
    static const MienVec3 ivory = {0.86f, 0.82f, 0.73f}, flesh = {0.66f, 0.34f, 0.34f};
    for (MienPart *part = model->parts; part < model->parts + model->part_count; part++)
        if (part->finish == MIEN_FINISH_TEETH || part->finish == MIEN_FINISH_GUMS)
            part->colour = mien_lerp(part->colour, part->finish == MIEN_FINISH_TEETH ? ivory : flesh, 0.75f);
}

void mien_model_add_stand_ins(MienModel *model)
{
    g_autofree MienVec3 *points = g_new(MienVec3, model->vertex_count);
    g_autofree MienFinish *finishes = g_new0(MienFinish, model->vertex_count);
    for (int vertex = 0; vertex < model->vertex_count; vertex++)
        points[vertex] = mien_transform_point(&model->stage, model->mesh->points[model->sources[vertex]]);
    for (const MienPart *part = model->parts; part < model->parts + model->part_count; part++)
        for (int triangle = 0; triangle < part->triangle_count; triangle++)
            for (int corner = 0; corner < 3; corner++)
                finishes[model->triangles[part->first_triangle + triangle][corner]] = part->finish;

    Head head = {model, points, finishes};
    colour_mouth(model);
    shade_mouth(&head);
    if (!find_eyes(&head))
        return;
    dress_lashes(&head);
    if (has_coloured_iris(model))
        wet_irises(model);
    else
        dress_eyes(&head);
}
