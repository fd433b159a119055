#include "core/render/raster.h"

#include "core/base/parallel.h"
#include "core/data/map.h"

/* An edge shows unless the surface is nearer than it by this share of its depth. */
#define EDGE_TOLERANCE 0.002f

/* What is seen at one sample. Samples are shaded once all triangles have been tried. */
typedef struct {
    float nearness; /* 1 / depth; 0 where there is nothing */
    int triangle;
    float weights[2]; /* of the triangle's second and third vertices */
    guint16 part;
    guint8 layer, on_edge;
} Sample;

typedef struct {
    MienPosedVertex *seen; /* in the eye's space */
    MienVec3 *places;      /* in samples, with the nearness as z; that is 0 for a point too near to draw */
    MienPaint *paints;
    int left, right;
} Projection;

typedef struct {
    const MienShot *shot;
    int factor; /* samples along a pixel's side */
    MienSize size;
    Sample *samples;
    Projection projections[MIEN_SHOT_MOST_LAYERS];
    MienImage *picture;
} Raster;

static Projection project(const Raster *raster, const MienLayer *layer)
{
    const MienModel *model = layer->model;
    MienTransform view = mien_camera_view(&raster->shot->camera);
    MienTransform to_eye = mien_transform_then(&layer->placement, &view);
    float focal_length = mien_camera_focal_length(raster->size), near = mien_camera_near(&raster->shot->camera);
    Projection result = {mien_layer_pose(layer), g_new(MienVec3, model->vertex_count),
                         g_new(MienPaint, model->part_count), (int)(layer->from * raster->size.width),
                         (int)(layer->to * raster->size.width)};
    for (int vertex = 0; vertex < model->vertex_count; vertex++) {
        MienVec3 point = mien_transform_point(&to_eye, result.seen[vertex].point);
        result.seen[vertex] = (MienPosedVertex){point, mien_transform_direction(&to_eye, result.seen[vertex].normal)};
        float nearness = -point.z > near ? -1 / point.z : 0;
        result.places[vertex] = (MienVec3){raster->size.width / 2.0f + point.x * focal_length * nearness,
                                           raster->size.height / 2.0f - point.y * focal_length * nearness, nearness};
    }
    for (int part = 0; part < model->part_count; part++)
        result.paints[part] = mien_layer_paint(layer, &model->parts[part]);
    return result;
}

/* `sample` says which triangle it is. */
static void fill_triangle(Raster *raster, Sample sample)
{
    const Projection *projection = &raster->projections[sample.layer];
    const int *vertices = raster->shot->layers[sample.layer].model->triangles[sample.triangle];
    MienVec3 a = projection->places[vertices[0]], b = projection->places[vertices[1]],
             c = projection->places[vertices[2]];
    float area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    if (area == 0 || a.z == 0 || b.z == 0 || c.z == 0)
        return;
    int left = (int)mien_clamp(MIN(a.x, MIN(b.x, c.x)) + 0.5f, projection->left, projection->right);
    int right = (int)mien_clamp(MAX(a.x, MAX(b.x, c.x)) + 0.5f, projection->left, projection->right);
    int top = (int)mien_clamp(MIN(a.y, MIN(b.y, c.y)) + 0.5f, 0, raster->size.height);
    int bottom = (int)mien_clamp(MAX(a.y, MAX(b.y, c.y)) + 0.5f, 0, raster->size.height);
    const float slack = -1e-4f; /* so that rounding leaves no pinholes along shared edges */
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            float dx = x + 0.5f - a.x, dy = y + 0.5f - a.y;
            float of_b = (dx * (c.y - a.y) - dy * (c.x - a.x)) / area,
                  of_c = (dy * (b.x - a.x) - dx * (b.y - a.y)) / area;
            sample.nearness = a.z + of_b * (b.z - a.z) + of_c * (c.z - a.z);
            Sample *kept = &raster->samples[(gsize)y * raster->size.width + x];
            if (of_b < slack || of_c < slack || 1 - of_b - of_c < slack || sample.nearness <= kept->nearness)
                continue;
            sample.weights[0] = of_b * b.z / sample.nearness;
            sample.weights[1] = of_c * c.z / sample.nearness;
            *kept = sample;
        }
}

/* The shares of the way from `from` to `to` between which a line is inside `size`. FALSE if it never is. */
static gboolean clip_line(MienVec2 from, MienVec2 to, MienSize size, float *enter, float *leave)
{
    const float starts[] = {from.x, from.y}, moves[] = {to.x - from.x, to.y - from.y};
    const float limits[] = {size.width, size.height};
    *enter = 0;
    *leave = 1;
    for (int axis = 0; axis < 2; axis++) {
        float first = -starts[axis] / moves[axis], second = (limits[axis] - starts[axis]) / moves[axis];
        *enter = fmaxf(*enter, fminf(first, second));
        *leave = fminf(*leave, fmaxf(first, second));
    }
    return *enter < *leave;
}

static int line_steps(MienVec2 from, MienVec2 to, float share)
{
    return (int)mien_clamp(ceilf(share * fmaxf(fabsf(to.x - from.x), fabsf(to.y - from.y))), 0, G_MAXUINT16);
}

static void mark_edge(Raster *raster, const Projection *projection, const int *vertices)
{
    MienVec3 a = projection->places[vertices[0]], b = projection->places[vertices[1]];
    MienVec2 from = {a.x, a.y}, to = {b.x, b.y};
    float enter, leave;
    if (a.z == 0 || b.z == 0 || !clip_line(from, to, raster->size, &enter, &leave))
        return;
    for (int step = 0, steps = line_steps(from, to, leave - enter); step < steps; step++) {
        MienVec3 at = mien_lerp(a, b, enter + (leave - enter) * (step + 0.5f) / steps);
        if (at.x < projection->left || at.x >= projection->right || at.y < 0 || at.y >= raster->size.height)
            continue;
        Sample *sample = &raster->samples[(gsize)at.y * raster->size.width + (int)at.x];
        sample->on_edge |= at.z * (1 + EDGE_TOLERANCE) >= sample->nearness;
    }
}

static MienVec3 multiply(MienVec3 a, MienVec3 b)
{
    return (MienVec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

static MienVec3 from_bytes(const guint8 *bytes)
{
    return mien_scale((MienVec3){bytes[0], bytes[1], bytes[2]}, 1 / 255.0f);
}

/* The sRGB colour of the surface, before it is lit. */
static MienVec3 surface_colour(const MienLayer *layer, const MienPaint *paint, const Sample *sample,
                               const float *weights)
{
    const MienModel *model = layer->model;
    const guint8 *tints = layer->tint ? g_bytes_get_data(layer->tint, NULL) : NULL;
    MienVec2 origin = mien_udim_origin(model->parts[sample->part].udim), uv = {-origin.x, -origin.y};
    MienVec3 own = {0}, tint = {0}, colour = paint->colour;
    float cover = 0;
    for (int corner = 0; corner < 3; corner++) {
        int vertex = model->triangles[sample->triangle][corner];
        uv.x += weights[corner] * model->vertices[vertex].uv.x;
        uv.y += weights[corner] * model->vertices[vertex].uv.y;
        own = mien_add_scaled(own, from_bytes(model->vertices[vertex].colour), weights[corner]);
        if (tints) {
            const guint8 *bytes = tints + 4 * model->sources[vertex];
            tint = mien_add_scaled(tint, from_bytes(bytes), weights[corner] * bytes[3] / 255);
            cover += weights[corner] * bytes[3] / 255;
        }
    }
    if (paint->texture) {
        float texel[4];
        mien_image_sample(paint->texture, uv.x * paint->texture->width - 0.5f,
                          (1 - uv.y) * paint->texture->height - 0.5f, texel);
        colour = multiply(colour, (MienVec3){texel[0], texel[1], texel[2]});
    }
    return mien_add_scaled(tint, paint->vertex_colours ? multiply(colour, own) : colour, 1 - cover);
}

/* The plain style, with one scatter distance for all channels, Blinn-Phong highlights, and a gamma of 2. */
static MienVec3 light(MienVec3 colour, MienVec3 normal, MienVec3 to_eye, const MienGloss *gloss)
{
    const MienLights *lights = &mien_studio_lights;
    MienVec3 diffuse = mien_lerp(lights->ground, lights->sky, (normal.y + 1) / 2), shine = {0};
    for (int i = 0; i < MIEN_LIGHT_COUNT; i++) {
        float facing = mien_dot(normal, lights->directions[i]), wrap = 0.2f * gloss->scatter;
        float lit = fmaxf(facing + wrap, 0) / (1 + wrap);
        diffuse = mien_add_scaled(diffuse, lights->colours[i], lit * (1 - wrap + wrap * lit));
        float mirrored = mien_dot(normal, mien_normalise(mien_add(lights->directions[i], to_eye)));
        if (facing > 0 && mirrored > 0)
            shine =
                mien_add_scaled(shine, lights->colours[i], gloss->specular * facing * powf(mirrored, gloss->sharpness));
    }
    MienVec3 linear = mien_add(multiply(multiply(colour, colour), diffuse), shine);
    return (MienVec3){sqrtf(linear.x), sqrtf(linear.y), sqrtf(linear.z)};
}

static MienVec3 shade(const Raster *raster, const Sample *sample)
{
    const MienLayer *layer = &raster->shot->layers[sample->layer];
    const Projection *projection = &raster->projections[sample->layer];
    const float weights[] = {1 - sample->weights[0] - sample->weights[1], sample->weights[0], sample->weights[1]};
    MienVec3 colour = surface_colour(layer, &projection->paints[sample->part], sample, weights);
    MienVec3 corners[3], to_eye = {0}, normal = {0};
    for (int corner = 0; corner < 3; corner++) {
        const MienPosedVertex *vertex = &projection->seen[layer->model->triangles[sample->triangle][corner]];
        corners[corner] = vertex->point;
        to_eye = mien_add_scaled(to_eye, vertex->point, -weights[corner]);
        normal = mien_add_scaled(normal, vertex->normal, weights[corner]);
    }
    if (mien_dot(mien_cross(mien_subtract(corners[1], corners[0]), mien_subtract(corners[2], corners[0])), to_eye) < 0)
        normal = mien_scale(normal, -1);
    if (layer->shading != MIEN_SHADING_UNLIT)
        colour = light(colour, mien_normalise(normal), mien_normalise(to_eye),
                       mien_finish_gloss(layer->model->parts[sample->part].finish));
    return mien_scale(colour, sample->on_edge ? 0.4f : 1);
}

/* Adds `colour` and `opacity`, both premultiplied, to what is `kept` of a pixel. */
static void mix_pixel(MienImage *picture, int x, int y, MienVec3 colour, float opacity, float kept)
{
    guint8 *pixel = (guint8 *)picture->pixels + mien_image_index(picture, x, y);
    const float added[] = {colour.x, colour.y, colour.z, opacity};
    for (int channel = 0; channel < 4; channel++)
        pixel[channel] = (guint8)(kept * pixel[channel] + 255 * mien_clamp(added[channel], 0, opacity) + 0.5f);
}

static void shade_rows(int begin, int end, gpointer data)
{
    const Raster *raster = data;
    int factor = raster->factor;
    float share = 1.0f / (factor * factor);
    for (int y = begin; y < end; y++)
        for (int x = 0; x < raster->picture->width; x++) {
            MienVec3 colour = {0};
            float opacity = 0;
            for (int i = 0; i < factor * factor; i++) {
                gsize row = y * factor + i / factor;
                const Sample *sample = &raster->samples[row * raster->size.width + x * factor + i % factor];
                if (sample->nearness == 0)
                    continue;
                colour = mien_add_scaled(colour, shade(raster, sample), share);
                opacity += share;
            }
            mix_pixel(raster->picture, x, y, colour, opacity, 0);
        }
}

static void fill_layer(Raster *raster, int index)
{
    const MienLayer *layer = &raster->shot->layers[index];
    raster->projections[index] = project(raster, layer);
    for (int i = 0; i < MIN(layer->model->part_count, G_MAXUINT16); i++) {
        const MienPart *part = &layer->model->parts[i];
        for (int triangle = 0; triangle < part->triangle_count && part->finish < MIEN_FINISH_CLEAR; triangle++)
            fill_triangle(raster, (Sample){.triangle = part->first_triangle + triangle, .part = i, .layer = index});
    }
}

MienImage *mien_raster_draw(const MienShot *shot)
{
    int factor = shot->draft ? 1 : 2;
    MienSize size = {shot->size.width * factor, shot->size.height * factor};
    g_autofree Sample *samples = g_new0(Sample, (gsize)size.width * size.height);
    Raster raster = {shot, factor, size, samples};
    raster.picture = mien_image_new(shot->size.width, shot->size.height, 4, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (int i = 0; i < shot->layer_count; i++)
        fill_layer(&raster, i);
    for (int i = 0; i < shot->layer_count; i++)
        for (int edge = 0; shot->layers[i].wireframe && edge < shot->layers[i].model->edge_count; edge++)
            mark_edge(&raster, &raster.projections[i], shot->layers[i].model->edges[edge]);
    mien_parallel_for(shot->size.height, 8, shade_rows, &raster);
    for (int i = 0; i < shot->layer_count; i++) {
        g_free(raster.projections[i].seen);
        g_free(raster.projections[i].places);
        g_free(raster.projections[i].paints);
    }
    mien_raster_markers(raster.picture, shot);
    return raster.picture;
}

static void cover_pixel(MienImage *picture, int x, int y, MienVec3 colour, float opacity)
{
    if (x >= 0 && y >= 0 && x < picture->width && y < picture->height)
        mix_pixel(picture, x, y, mien_scale(colour, opacity), opacity, 1 - opacity);
}

void mien_raster_line(MienImage *picture, MienVec2 from, MienVec2 to, MienVec3 colour, float opacity)
{
    float enter, leave;
    if (!clip_line(from, to, (MienSize){picture->width, picture->height}, &enter, &leave))
        return;
    gboolean steep = fabsf(to.y - from.y) > fabsf(to.x - from.x);
    for (int step = 0, steps = line_steps(from, to, leave - enter); step < steps; step++) {
        float along = enter + (leave - enter) * (step + 0.5f) / steps;
        float x = from.x + along * (to.x - from.x), y = from.y + along * (to.y - from.y);
        /* The two pixels on either side of the line share it. */
        float across = (steep ? x : y) - 0.5f, share = across - floorf(across);
        for (int side = 0; side < 2; side++) {
            int beside = (int)floorf(across) + side;
            cover_pixel(picture, steep ? beside : (int)x, steep ? (int)y : beside, colour,
                        opacity * (side ? share : 1 - share));
        }
    }
}

static void draw_dot(MienImage *picture, MienVec2 centre, float radius, MienVec3 colour)
{
    if (!(centre.x > 0 && centre.y > 0 && centre.x < picture->width && centre.y < picture->height))
        return;
    for (int y = (int)(centre.y - radius - 1); y <= centre.y + radius + 1; y++)
        for (int x = (int)(centre.x - radius - 1); x <= centre.x + radius + 1; x++)
            cover_pixel(picture, x, y, colour,
                        mien_clamp(radius + 0.5f - hypotf(x + 0.5f - centre.x, y + 0.5f - centre.y), 0, 1));
}

void mien_raster_markers(MienImage *picture, const MienShot *shot)
{
    gsize size = 0;
    const MienVec3 *markers = shot->markers ? g_bytes_get_data(shot->markers, &size) : NULL;
    float radius = mien_clamp(MIN(picture->width, picture->height) / 170.0f, 1.2f, 8);
    for (gsize i = 0; i < size / sizeof *markers; i++) {
        MienVec3 place = mien_camera_project(&shot->camera, shot->size, markers[i]);
        if (!(place.z > 0))
            continue;
        draw_dot(picture, (MienVec2){place.x, place.y}, 1.3f * radius, (MienVec3){0.05f, 0.15f, 0.25f});
        draw_dot(picture, (MienVec2){place.x, place.y}, radius, (MienVec3){0.45f, 0.85f, 1});
    }
}
