#include "core/sample/filming.h"

#include "core/base/srgb.h"
#include "core/geometry/adjacency.h"
#include "core/sample/shaping.h"

static const MienVec3 BACKDROP = {0.2f, 0.21f, 0.23f}, MARKER = {0.93f, 0.94f, 0.95f};

/* The cosine of 70°. */
static const float SEEN_FACING = 0.342f;

typedef struct {
    const MienScene *scene;
    MienVec3 *corners; /* each vertex's pixel and depth */
    float *nearness;   /* for each pixel: 1 / depth */
    MienImage *picture;
} Film;

/* Bilinear. mien_image_sample() does the same for any image, in twice the time. */
static void shade_skin(const MienImage *skin, MienVec2 uv, guint8 *pixel)
{
    float x = mien_clamp(uv.x * skin->width - 0.5f, 0, skin->width - 1.001f);
    float y = mien_clamp((1 - uv.y) * skin->height - 0.5f, 0, skin->height - 1.001f);
    int across = (int)(256 * x) & 255, down = (int)(256 * y) & 255;
    const guint8 *above = (const guint8 *)skin->pixels + mien_image_index(skin, (int)x, (int)y),
                 *below = above + 3 * (gsize)skin->width;
    for (int c = 0; c < 3; c++)
        pixel[c] = (guint8)(((above[c] * (256 - across) + above[c + 3] * across) * (256 - down) +
                             (below[c] * (256 - across) + below[c + 3] * across) * down + 32768) >>
                            16);
}

/* The x from which and to which a row runs within a triangle. */
static void find_span(const MienVec3 corners[3], float y, float *left, float *right)
{
    *left = INFINITY;
    *right = -INFINITY;
    for (int k = 0; k < 3; k++) {
        /* Each edge is followed downwards, so that both its triangles find the very same place. */
        MienVec3 from = corners[k], to = corners[(k + 1) % 3], top = from.y < to.y ? from : to,
                 bottom = from.y < to.y ? to : from;
        if (y < top.y || y >= bottom.y)
            continue;
        float x = top.x + (y - top.y) / (bottom.y - top.y) * (bottom.x - top.x);
        *left = MIN(*left, x);
        *right = MAX(*right, x);
    }
}

/* The triangles are a few pixels wide, so their UVs need no correction for perspective. */
static void draw_triangle(const Film *film, int triangle)
{
    const MienTopology *topology = film->scene->mesh->topology;
    const int *vertices = topology->triangles[triangle];
    MienVec3 a = film->corners[vertices[0]], b = film->corners[vertices[1]], c = film->corners[vertices[2]], values[3];
    float area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    if (area >= 0)
        return;
    for (int k = 0; k < 3; k++) {
        MienVec2 uv = topology->uvs[topology->triangle_uvs[triangle][k]];
        values[k] = (MienVec3){uv.x, uv.y, 1 / film->corners[vertices[k]].z};
    }
    MienVec3 to_b = mien_scale(mien_subtract(values[1], values[0]), 1 / area),
             to_c = mien_scale(mien_subtract(values[2], values[0]), 1 / area);
    MienVec3 across = mien_add_scaled(mien_scale(to_b, c.y - a.y), to_c, a.y - b.y);
    MienVec3 down = mien_add_scaled(mien_scale(to_b, a.x - c.x), to_c, b.x - a.x);
    guint8 plain[3];
    gboolean is_skin = values[0].x <= 1;
    if (!is_skin)
        mien_store_colour(plain, topology->material_colours[mien_topology_triangle_material(topology, triangle)]);
    MienImage *picture = film->picture;
    float bottom = MIN(MAX(a.y, MAX(b.y, c.y)), picture->height), left, right;
    for (int y = MAX((int)ceilf(MIN(a.y, MIN(b.y, c.y))), 0); y < bottom; y++) {
        find_span((MienVec3[]){a, b, c}, y, &left, &right);
        MienVec3 row = mien_add_scaled(values[0], down, y - a.y);
        for (int x = MAX((int)ceilf(left), 0); x < MIN(right, picture->width); x++) {
            MienVec3 value = mien_add_scaled(row, across, x - a.x);
            gsize index = (gsize)y * picture->width + x;
            if (value.z <= film->nearness[index])
                continue;
            film->nearness[index] = value.z;
            if (is_skin)
                shade_skin(film->scene->skin, (MienVec2){value.x, value.y}, (guint8 *)picture->pixels + 3 * index);
            else
                memcpy((guint8 *)picture->pixels + 3 * index, plain, sizeof plain);
        }
    }
}

static void draw_marker(const Film *film, MienVec3 place)
{
    MienImage *picture = film->picture;
    MienVec3 centre = mien_calibration_project(film->scene->camera, place);
    float pixels_per_mm = (float)film->scene->camera->focal[0] / centre.z,
          radius = film->scene->marker_mm / 2 * pixels_per_mm;
    for (int y = MAX((int)(centre.y - radius - 1), 0); y <= MIN(centre.y + radius + 1, picture->height - 1); y++)
        for (int x = MAX((int)(centre.x - radius - 1), 0); x <= MIN(centre.x + radius + 1, picture->width - 1); x++) {
            float distance = hypotf(x - centre.x, y - centre.y);
            float depth = centre.z - sqrtf(MAX(radius * radius - distance * distance, 0)) / pixels_per_mm;
            gsize index = (gsize)y * picture->width + x;
            if (depth * film->nearness[index] > 1)
                continue;
            guint8 *pixel = (guint8 *)picture->pixels + 3 * index;
            MienVec3 behind = mien_scale((MienVec3){pixel[0], pixel[1], pixel[2]}, 1.0f / 255);
            mien_store_colour(pixel, mien_lerp(behind, MARKER, mien_clamp(radius + 0.5f - distance, 0, 1)));
        }
}

static void expose(MienImage *picture, MienVec3 light)
{
    guint8 levels[256][3];
    for (int level = 0; level < 256; level++) {
        MienVec3 lit = mien_scale(light, mien_srgb_to_linear(level / 255.0f));
        mien_store_colour(levels[level], (MienVec3){mien_srgb_from_linear(lit.x), mien_srgb_from_linear(lit.y),
                                                    mien_srgb_from_linear(lit.z)});
    }
    guint8 *pixel = picture->pixels, *end = pixel + mien_image_sample_count(picture);
    for (; pixel < end; pixel += 3)
        for (int c = 0; c < 3; c++)
            pixel[c] = levels[pixel[c]][c];
}

static void flag_seen(const Film *film, guint8 *seen)
{
    const float tolerance_mm = 1.5f;
    const MienMesh *mesh = film->scene->mesh;
    const MienCalibration *camera = film->scene->camera;
    MienVec3 eye = mien_calibration_eye(camera);
    for (int t = 0; t < mesh->topology->triangle_count; t++) {
        const int *vertices = mesh->topology->triangles[t];
        MienVec3 normal = mien_normalise(mien_triangle_cross(mesh->points, vertices));
        gboolean is_seen =
            mien_dot(normal, mien_normalise(mien_subtract(eye, mesh->points[vertices[0]]))) > SEEN_FACING;
        for (int k = 0; is_seen && k < 3; k++) {
            MienVec3 corner = film->corners[vertices[k]];
            is_seen =
                mien_calibration_margin(camera, corner) > 1 &&
                (corner.z - tolerance_mm) * film->nearness[lroundf(corner.y) * camera->width + lroundf(corner.x)] < 1;
        }
        seen[t] |= is_seen;
    }
}

MienImage *mien_film_scene(const MienScene *scene, guint8 *seen)
{
    const MienMesh *mesh = scene->mesh;
    MienImage *picture =
        mien_image_new(scene->camera->width, scene->camera->height, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    gsize pixel_count = (gsize)picture->width * picture->height;
    g_autofree MienVec3 *corners = g_new(MienVec3, mesh->topology->vertex_count);
    g_autofree float *nearness = g_new0(float, pixel_count);
    Film film = {scene, corners, nearness, picture};
    for (gsize i = 0; i < pixel_count; i++)
        mien_store_colour((guint8 *)picture->pixels + 3 * i, BACKDROP);
    for (int v = 0; v < mesh->topology->vertex_count; v++)
        corners[v] = mien_calibration_project(scene->camera, mesh->points[v]);
    for (int t = 0; t < mesh->topology->triangle_count; t++)
        draw_triangle(&film, t);
    for (int i = 0; i < mesh->locators->count; i++)
        draw_marker(&film, mesh->locators->points[i]);
    expose(picture, scene->light);
    if (seen)
        flag_seen(&film, seen);
    return picture;
}
