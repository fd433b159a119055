/* Colour projection. Where the scan shows nothing, a guide stands in, shifted to meet the colour at the gap's rim. The
 * guide is the neutral's map; for the neutral itself it is colour spread over the mesh, which unlike filling in the
 * image never carries the scalp's colour into the island beside it. */
#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/image/fill.h"
#include "core/maps/dots.h"

/* How far into a gap the rim's colour is felt. */
#define RIM_MM 6.0f

/* Darker samples say little about exposure. */
#define DARKEST_USEFUL 0.1f

/* Within this many rings of hidden skin, the scan runs on into teeth and eye whites. There, a sample that is paler than
 * the guide by this much is not skin. */
#define MARGIN_RINGS 2
#define PALER_THAN_SKIN 0.12f

#define SMOOTHING_PASSES 40
#define ROWS_IN_A_RANGE 32

typedef struct {
    const MienBaker *baker;
    const MienColourOptions *options;
    MienScanColour *colour;
    GArray *dots;
    guint8 *near_a_dot; /* for each triangle of the wrap */
    guint8 *in_margin;  /* for each vertex */
    MienVec3 gain;
    MienVec3 *vertex_colours; /* the guide, without a neutral */
} Colouring;

static void colouring_clear(Colouring *colouring)
{
    g_clear_pointer(&colouring->colour, mien_scan_colour_free);
    g_clear_pointer(&colouring->dots, g_array_unref);
    g_free(colouring->near_a_dot);
    g_free(colouring->in_margin);
    g_free(colouring->vertex_colours);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Colouring, colouring_clear)

static float millimetres_to_a_dot(const Colouring *colouring, MienVec3 place)
{
    float nearest = INFINITY;
    for (guint i = 0; i < colouring->dots->len; i++)
        nearest = MIN(nearest, mien_distance(place, g_array_index(colouring->dots, MienVec3, i)));
    return nearest * colouring->baker->millimetres;
}

static void find_dots(Colouring *colouring)
{
    const MienMesh *mesh = &colouring->baker->wrap->mesh;
    float radius_mm = colouring->options->dot_radius_mm;
    colouring->dots = radius_mm > 0 ? mien_find_dots(colouring->baker, colouring->colour, radius_mm)
                                    : g_array_new(FALSE, FALSE, sizeof(MienVec3));
    colouring->near_a_dot = g_new(guint8, mesh->topology->triangle_count);
    for (int t = 0; t < mesh->topology->triangle_count; t++) {
        const int *corners = mesh->topology->triangles[t];
        MienVec3 first = mesh->points[corners[0]];
        float size =
            MAX(mien_distance(first, mesh->points[corners[1]]), mien_distance(first, mesh->points[corners[2]]));
        colouring->near_a_dot[t] =
            millimetres_to_a_dot(colouring, first) < radius_mm + size * colouring->baker->millimetres;
    }
}

static void find_margin(Colouring *colouring)
{
    const MienWrap *wrap = colouring->baker->wrap;
    const MienTopology *topology = wrap->mesh.topology;
    guint8 *margin = colouring->in_margin = g_new(guint8, topology->vertex_count);
    for (int v = 0; v < topology->vertex_count; v++)
        margin[v] = wrap->seen[v] < 0.5f;
    for (int ring = 0; ring < MARGIN_RINGS; ring++) {
        g_autofree guint8 *inner = g_memdup2(margin, topology->vertex_count);
        for (int t = 0; t < topology->triangle_count; t++) {
            const int *corners = topology->triangles[t];
            if (inner[corners[0]] || inner[corners[1]] || inner[corners[2]])
                margin[corners[0]] = margin[corners[1]] = margin[corners[2]] = TRUE;
        }
    }
}

/* The scan's colour under a vertex of the wrap, if it shows plain skin there. */
static gboolean sample_vertex(const Colouring *colouring, int v, MienVec3 *colour)
{
    const MienBaker *baker = colouring->baker;
    MienVec3 place = baker->wrap->mesh.points[v];
    MienHit hit;
    if (colouring->in_margin[v] || millimetres_to_a_dot(colouring, place) < colouring->options->dot_radius_mm ||
        !mien_surface_nearest(baker->scan_surface, place, baker->options.reach_mm / baker->millimetres, &hit))
        return FALSE;
    *colour = mien_scan_colour_at(colouring->colour, hit.at);
    return TRUE;
}

/* Grows the known colours outwards ring by ring, then smooths what was grown. */
static void spread_vertex_colours(Colouring *colouring)
{
    const MienTopology *topology = colouring->baker->wrap->mesh.topology;
    int count = topology->vertex_count, queued = 0;
    MienVec3 *colours = colouring->vertex_colours = g_new(MienVec3, count);
    g_autofree guint8 *reached = g_new(guint8, count);
    g_autofree int *queue = g_new(int, count);
    MienVec3 mean = {0};
    for (int v = 0; v < count; v++) {
        reached[v] = sample_vertex(colouring, v, &colours[v]);
        if (reached[v]) {
            queue[queued++] = v;
            mean = mien_lerp(mean, colours[v], 1.0f / queued);
        }
    }
    for (int v = 0; v < count; v++)
        if (!reached[v])
            colours[v] = mean;
    int known = queued;
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(topology);
    for (int next = 0; next < queued; next++)
        for (int i = adjacency->starts[queue[next]]; i < adjacency->starts[queue[next] + 1]; i++) {
            int v = adjacency->neighbours[i];
            if (!reached[v]) {
                reached[v] = TRUE;
                colours[v] = colours[queue[next]];
                queue[queued++] = v;
            }
        }
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++)
        for (int next = known; next < queued; next++) {
            int v = queue[next], first = adjacency->starts[v];
            for (int i = first; i < adjacency->starts[v + 1]; i++)
                colours[v] = mien_lerp(colours[v], colours[adjacency->neighbours[i]], 1.0f / (i - first + 1));
        }
}

/* The median ratio to the neutral in each channel, which a flush or a wrinkle does not sway. A gain on sRGB values is
 * close to a gain on light. */
static void match_exposure(Colouring *colouring)
{
    const MienTopology *topology = colouring->baker->wrap->mesh.topology;
    g_autofree float *ratios = g_new(float, 3 * (gsize)topology->triangle_count);
    int count = 0, stride = topology->triangle_count;
    for (int t = 0; t < topology->triangle_count; t++) {
        MienVec2 uv = topology->uvs[topology->triangle_uvs[t][0]], origin = mien_udim_origin(mien_udim_of(uv));
        const MienImage *tile = mien_map_tile(colouring->options->neutral, mien_udim_of(uv));
        MienVec3 own;
        if (!tile || !colouring->baker->parts->skin_triangles[t] ||
            !sample_vertex(colouring, topology->triangles[t][0], &own) ||
            MIN(own.x, MIN(own.y, own.z)) < DARKEST_USEFUL)
            continue;
        float wanted[4];
        mien_image_sample(tile, (uv.x - origin.x) * tile->width - 0.5f, (1 - uv.y + origin.y) * tile->height - 0.5f,
                          wanted);
        ratios[count] = wanted[0] / own.x;
        ratios[stride + count] = wanted[1] / own.y;
        ratios[2 * stride + count++] = wanted[2] / own.z;
    }
    if (count > 0)
        colouring->gain = (MienVec3){mien_median(ratios, count), mien_median(ratios + stride, count),
                                     mien_median(ratios + 2 * stride, count)};
}

static float shade(const MienBaker *baker, const MienTexel *texel, gpointer data, float *channels)
{
    const Colouring *colouring = data;
    MienVec3 colour = mien_scan_colour_at(colouring->colour, texel->on_scan);
    channels[0] = colour.x * colouring->gain.x;
    channels[1] = colour.y * colouring->gain.y;
    channels[2] = colour.z * colouring->gain.z;
    float radius_mm = colouring->options->dot_radius_mm;
    if (!colouring->near_a_dot[texel->on_wrap.triangle] || radius_mm == 0)
        return 1;
    return mien_smoothstep(0.8f * radius_mm, radius_mm, millimetres_to_a_dot(colouring, texel->position));
}

typedef struct {
    const Colouring *colouring;
    const MienTexels *texels;
    const MienImage *neutral;
    MienImage *tile;
    float sign;
} Guiding;

/* `pixel` holds its difference from the guide, and its weight. */
static void doubt_pale_margin(const Guiding *guiding, int x, int y, float *pixel)
{
    float paler = MIN(pixel[1], pixel[2]);
    int triangle = guiding->texels->triangles[(gsize)y * guiding->texels->size + x];
    if (paler < PALER_THAN_SKIN / 2 || triangle < 0)
        return;
    const int *corners = guiding->texels->topology->triangles[triangle];
    const guint8 *margin = guiding->colouring->in_margin;
    if (margin[corners[0]] || margin[corners[1]] || margin[corners[2]])
        pixel[3] *= mien_smoothstep(PALER_THAN_SKIN, PALER_THAN_SKIN / 2, paler);
}

static void add_guide(int begin, int end, gpointer data)
{
    const Guiding *guiding = data;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < guiding->tile->width; x++) {
            MienVec3 guide,
                *pixel = (MienVec3 *)((float *)guiding->tile->pixels + mien_image_index(guiding->tile, x, y));
            MienSurfacePoint at;
            if (guiding->neutral) {
                gsize i = mien_image_index(guiding->neutral, x, y);
                guide = (MienVec3){mien_image_get(guiding->neutral, i), mien_image_get(guiding->neutral, i + 1),
                                   mien_image_get(guiding->neutral, i + 2)};
            } else if (mien_texels_point(guiding->texels, x, y, &at)) {
                guide = mien_topology_blend(guiding->texels->topology, guiding->colouring->vertex_colours, at);
            } else {
                continue;
            }
            *pixel = mien_add_scaled(*pixel, guide, guiding->sign);
            if (guiding->sign < 0)
                doubt_pale_margin(guiding, x, y, (float *)pixel);
        }
}

static MienImage *make_tile(const MienBaker *baker, const MienTexels *texels, gpointer data)
{
    const Colouring *colouring = data;
    const MienMap *neutral = colouring->options->neutral;
    int udim = mien_udim_of(texels->origin);
    MienImage *tile = mien_baker_project(baker, texels, 3, shade, data);
    Guiding guiding = {colouring, texels, neutral ? mien_map_tile(neutral, udim) : NULL, tile, -1};
    mien_parallel_for(tile->height, ROWS_IN_A_RANGE, add_guide, &guiding);
    mien_image_fill(tile, (int)fminf(RIM_MM * texels->size / mien_baker_tile_mm(baker, udim) + 2, texels->size));
    guiding.sign = 1;
    mien_parallel_for(tile->height, ROWS_IN_A_RANGE, add_guide, &guiding);
    return tile;
}

/* The finest spacing of the map's texels, in the scan's unit. */
static float texel_spacing(const MienBaker *baker)
{
    float finest_mm = INFINITY;
    for (guint i = 0; i < baker->udims->len; i++)
        finest_mm =
            fminf(finest_mm, mien_baker_tile_mm(baker, g_array_index(baker->udims, int, i)) / baker->options.size);
    return finest_mm / baker->millimetres / (float)baker->wrap->from_scan.scale;
}

MienMap *mien_project_colour(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options,
                             const MienColourOptions *colour, MienProgress *progress, GError **error)
{
    g_autoptr(MienBaker) baker = mien_baker_new(scan, wrap, options, error);
    g_auto(Colouring) colouring = {baker, colour, baker ? mien_scan_colour_new(scan, error) : NULL, .gain = {1, 1, 1}};
    if (!colouring.colour)
        return NULL;
    if (!mien_scan_has_colour(scan))
        mien_progress_warn(progress, _("The scan has no texture and no vertex colours, so its map is plain grey."));
    mien_scan_colour_prefilter(colouring.colour, texel_spacing(baker));
    find_dots(&colouring);
    find_margin(&colouring);
    if (colour->dot_radius_mm > 0)
        mien_progress_figure(progress, "dots_removed", colouring.dots->len);
    if (!colour->neutral)
        spread_vertex_colours(&colouring);
    if (colour->neutral && colour->match_exposure && mien_scan_has_colour(scan)) {
        match_exposure(&colouring);
        mien_progress_figure(progress, "exposure_gain", colouring.gain.y);
    }
    return mien_baker_bake(baker, make_tile, &colouring, MIEN_CONTENT_COLOUR, progress, error);
}
