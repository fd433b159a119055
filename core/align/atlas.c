#include "core/align/atlas.h"

#include "core/base/statistics.h"
#include "core/data/map.h"

/* Skin that no shape moves this far has nothing to slide: the back of the head, the shoulders. */
#define LEAST_MOBILITY_MM 0.5f
/* A tile with less than this share of the moving skin is not worth its texels. */
#define LEAST_TILE_SHARE 0.1

enum { SIZE_STEP = MIEN_ATLAS_CELL << (MIEN_ATLAS_LEVELS - 1), LARGEST_SIZE = 2048, MARGIN_RINGS = 6 };

static guint8 *choose_moving(const MienSkin *skin)
{
    g_autofree float *moving = g_new(float, skin->count);
    for (int v = 0; v < skin->count; v++)
        moving[v] = skin->exposed[v] && (skin->mobility[v] > LEAST_MOBILITY_MM || skin->rig->shape_count == 0);
    mien_skin_smooth(skin, moving, MARGIN_RINGS);
    guint8 *chosen = g_new(guint8, skin->topology->triangle_count);
    for (int t = 0; t < skin->topology->triangle_count; t++) {
        const int *corners = skin->topology->triangles[t];
        chosen[t] =
            moving[corners[0]] > 0 && skin->outer[corners[0]] && skin->outer[corners[1]] && skin->outer[corners[2]];
    }
    return chosen;
}

static int udim_of(const MienTopology *topology, int triangle)
{
    const int *corners = topology->triangle_uvs[triangle];
    MienVec2 a = topology->uvs[corners[0]], b = topology->uvs[corners[1]], c = topology->uvs[corners[2]];
    return mien_udim_of((MienVec2){(a.x + b.x + c.x) / 3, (a.y + b.y + c.y) / 3});
}

static GArray *choose_tiles(const MienSkin *skin, const guint8 *chosen)
{
    GArray *udims = mien_texels_udims(skin->topology, chosen);
    for (guint i = udims->len; i-- > 0;) {
        double inside = 0, total = 0;
        for (int t = 0; t < skin->topology->triangle_count; t++) {
            float motion = chosen[t] ? LEAST_MOBILITY_MM + skin->mobility[skin->topology->triangles[t][0]] : 0;
            total += motion;
            inside += udim_of(skin->topology, t) == g_array_index(udims, int, i) ? motion : 0;
        }
        if (inside < LEAST_TILE_SHARE * total)
            g_array_remove_index(udims, i);
    }
    return udims;
}

/* The skin's triangles with UVs of their own: the tiles, packed row by row into the unit square. Those of other tiles
 * are no longer chosen. */
static MienTopology *pack_tiles(const MienTopology *skin, GArray *udims, guint8 *chosen)
{
    guint across = (guint)ceil(sqrt(udims->len));
    MienTopology *packed = mien_value_new(&mien_topology_type);
    packed->vertex_count = skin->vertex_count;
    packed->face_count = skin->face_count;
    packed->uv_count = packed->corner_count = skin->corner_count;
    packed->face_starts = g_memdup2(skin->face_starts, (skin->face_count + 1) * sizeof(int));
    packed->corner_vertices = g_memdup2(skin->corner_vertices, skin->corner_count * sizeof(int));
    packed->corner_uvs = g_new(int, skin->corner_count);
    packed->uvs = g_new(MienVec2, skin->corner_count);
    for (int t = 0; t < skin->triangle_count; t++) {
        int udim = udim_of(skin, t);
        guint slot = 0;
        while (slot < udims->len && g_array_index(udims, int, slot) != udim)
            slot++;
        chosen[t] &= slot < udims->len;
        guint column = slot % across, row = slot / across;
        MienVec2 origin = mien_udim_origin(udim);
        for (int c = 3 * t; c < 3 * t + 3; c++) {
            MienVec2 uv = skin->uvs[skin->corner_uvs[c]];
            packed->corner_uvs[c] = c;
            packed->uvs[c] = (MienVec2){(uv.x - origin.x + (float)column) / (float)across,
                                        (uv.y - origin.y + (float)row) / (float)across};
        }
    }
    mien_topology_finish(packed);
    return packed;
}

static MienAtlasFrame frame_of(const MienTopology *packed, const MienVec3 *points, int triangle, float size)
{
    const int *corners = packed->triangles[triangle];
    MienVec3 cross = mien_triangle_cross(points, corners);
    float squared = mien_dot(cross, cross);
    MienAtlasFrame frame = {0};
    for (int k = 0; k < 3 && squared > 0; k++) {
        MienVec3 gradient =
            mien_cross(cross, mien_subtract(points[corners[(k + 2) % 3]], points[corners[(k + 1) % 3]]));
        MienVec2 uv = packed->uvs[3 * triangle + k], first = packed->uvs[3 * triangle];
        frame.x = mien_add_scaled(frame.x, gradient, (uv.x - first.x) * size / squared);
        frame.y = mien_add_scaled(frame.y, gradient, (first.y - uv.y) * size / squared);
    }
    return frame;
}

/* The millimetres that the atlas's width spans at a typical triangle, or 0. */
static float width_in_millimetres(const MienSkin *skin, const MienTopology *packed, const guint8 *chosen)
{
    g_autofree float *densities = g_new(float, packed->triangle_count);
    int count = 0;
    for (int t = 0; t < packed->triangle_count; t++) {
        MienAtlasFrame frame = frame_of(packed, skin->points, t, 1);
        if (chosen[t])
            densities[count++] = mien_length(mien_cross(frame.x, frame.y));
    }
    float density = mien_median(densities, count);
    return density > 0 ? 1 / sqrtf(density) : 0;
}

static void place_samples(MienAtlas *atlas, const guint8 *chosen)
{
    g_autoptr(MienTexels) cells = mien_texels_new(atlas->texels->topology, chosen, 1001, atlas->size / MIEN_ATLAS_CELL);
    atlas->samples = g_new(MienAtlasSample, (gsize)cells->size * cells->size);
    for (int y = 0; y < cells->size; y++) {
        for (int x = 0; x < cells->size; x++) {
            MienAtlasSample sample = {x, y};
            if (mien_texels_point(cells, x, y, &sample.at))
                atlas->samples[atlas->sample_count++] = sample;
        }
    }
}

MienAtlas *mien_atlas_new(const MienSkin *skin, float texel_mm)
{
    g_autofree guint8 *chosen = choose_moving(skin);
    g_autoptr(GArray) udims = choose_tiles(skin, chosen);
    if (udims->len == 0)
        return NULL;
    g_autoptr(MienTopology) packed = pack_tiles(skin->topology, udims, chosen);
    float width_mm = width_in_millimetres(skin, packed, chosen);
    if (width_mm == 0)
        return NULL;

    MienAtlas *atlas = g_new0(MienAtlas, 1);
    atlas->size = SIZE_STEP * (int)ceilf(mien_clamp(width_mm / texel_mm, 4 * SIZE_STEP, LARGEST_SIZE) / SIZE_STEP);
    atlas->texel_mm = width_mm / (float)atlas->size;
    atlas->texels = mien_texels_new(packed, chosen, 1001, atlas->size);
    place_samples(atlas, chosen);
    return atlas;
}

void mien_atlas_free(MienAtlas *atlas)
{
    if (!atlas)
        return;
    mien_texels_free(atlas->texels);
    g_free(atlas->samples);
    g_free(atlas);
}

MienAtlasFrame *mien_atlas_frames(const MienAtlas *atlas, const MienVec3 *points)
{
    const MienTopology *packed = atlas->texels->topology;
    MienAtlasFrame *frames = g_new(MienAtlasFrame, packed->triangle_count);
    for (int t = 0; t < packed->triangle_count; t++)
        frames[t] = frame_of(packed, points, t, (float)atlas->size);
    return frames;
}
