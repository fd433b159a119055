#include "core/render/flat.h"

#include "core/base/parallel.h"
#include "core/render/palette.h"
#include "core/render/raster.h"

/* A map that is shown shrunk is averaged over at most this many samples each way. */
#define MOST_TAPS 3

/* A UDIM tile is square whatever its pixels; a plain picture keeps its shape. */
static float tile_height(const MienTile *tile)
{
    return tile->udim ? 1 : (float)tile->image->height / tile->image->width;
}

void mien_flat_fit(MienFlatView *view, gboolean every_tile)
{
    MienVec2 low = {INFINITY, INFINITY}, high = {0};
    const MienTile *tiles = view->map->tiles;
    for (const MienTile *tile = tiles; tile < tiles + (every_tile ? view->map->tile_count : 1); tile++) {
        MienVec2 origin = mien_udim_origin(tile->udim);
        low = (MienVec2){MIN(low.x, origin.x), MIN(low.y, origin.y)};
        high = (MienVec2){MAX(high.x, origin.x + 1), MAX(high.y, origin.y + tile_height(tile))};
    }
    view->centre = (MienVec2){(low.x + high.x) / 2, (low.y + high.y) / 2};
    view->zoom = MIN(view->size.width / (high.x - low.x), view->size.height / (high.y - low.y));
}

MienVec2 mien_flat_unproject(const MienFlatView *view, MienVec2 place)
{
    return (MienVec2){view->centre.x + (place.x - view->size.width / 2.0f) / view->zoom,
                      view->centre.y - (place.y - view->size.height / 2.0f) / view->zoom};
}

static MienVec2 project(const MienFlatView *view, MienVec2 on_sheet)
{
    return (MienVec2){view->size.width / 2.0f + (on_sheet.x - view->centre.x) * view->zoom,
                      view->size.height / 2.0f - (on_sheet.y - view->centre.y) * view->zoom};
}

/* Where a tile is in the picture, and how many of its pixels lie in one of the picture's. */
typedef struct {
    const MienImage *image;
    MienVec2 corner, density;
    float range;
    MienImage *picture;
} Placing;

static Placing place_tile(const MienFlatView *view, const MienTile *tile)
{
    MienVec2 origin = mien_udim_origin(tile->udim);
    return (Placing){tile->image,
                     project(view, (MienVec2){origin.x, origin.y + tile_height(tile)}),
                     {tile->image->width / view->zoom, tile->image->height / (view->zoom * tile_height(tile))},
                     view->range};
}

static gboolean pixel_at(const Placing *placing, MienVec2 place, int *x, int *y)
{
    float across = (place.x - placing->corner.x) * placing->density.x;
    float down = (place.y - placing->corner.y) * placing->density.y;
    if (!(across >= 0 && down >= 0 && across < placing->image->width && down < placing->image->height))
        return FALSE;
    *x = (int)across;
    *y = (int)down;
    return TRUE;
}

const MienTile *mien_flat_pick(const MienFlatView *view, MienVec2 place, int *x, int *y)
{
    for (const MienTile *tile = view->map->tiles; tile < view->map->tiles + view->map->tile_count; tile++) {
        Placing placing = place_tile(view, tile);
        if (pixel_at(&placing, place, x, y))
            return tile;
    }
    return NULL;
}

static void draw_rows(int begin, int end, gpointer data)
{
    const Placing *placing = data;
    const MienImage *image = placing->image;
    int taps = (int)mien_clamp(ceilf(placing->density.x), 1, MOST_TAPS), column, row;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < placing->picture->width; x++) {
            if (!pixel_at(placing, (MienVec2){x + 0.5f, y + 0.5f}, &column, &row))
                continue;
            float mean[4] = {0};
            for (int down = 0; down < taps; down++)
                for (int across = 0; across < taps; across++) {
                    /* A tap past the tile's edge repeats the one before it. */
                    pixel_at(placing, (MienVec2){x + (across + 0.5f) / taps, y + (down + 0.5f) / taps}, &column, &row);
                    for (int channel = 0; channel < image->channels; channel++)
                        mean[channel] += mien_image_get(image, mien_image_index(image, column, row) + channel);
                }
            for (int channel = 0; channel < image->channels; channel++)
                mean[channel] /= taps * taps;
            MienVec3 colour = mien_pixel_colour(image, mean, placing->range);
            const float samples[] = {colour.x, colour.y, colour.z, 1};
            guint8 *pixel = (guint8 *)placing->picture->pixels + mien_image_index(placing->picture, x, y);
            for (int channel = 0; channel < 4; channel++)
                pixel[channel] = (guint8)(255 * mien_clamp(samples[channel], 0, 1) + 0.5f);
        }
}

static void draw_uvs(const MienFlatView *view, MienImage *picture)
{
    static const MienVec3 colour = {0.35f, 0.90f, 1};
    const MienModel *model = view->overlay;
    float height = tile_height(&view->map->tiles[0]);
    /* Edges fade as they crowd together, so that the map shows through. */
    float opacity = mien_clamp(view->zoom / sqrtf(MAX(model->skin_edge_count, 1)) / 14, 0.12f, 0.7f);
    for (int edge = 0; edge < model->skin_edge_count; edge++) {
        MienVec2 from = model->vertices[model->edges[edge][0]].uv, to = model->vertices[model->edges[edge][1]].uv;
        if (mien_map_tile(view->map, mien_udim_of((MienVec2){(from.x + to.x) / 2, (from.y + to.y) / 2})))
            mien_raster_line(picture, project(view, (MienVec2){from.x, from.y * height}),
                             project(view, (MienVec2){to.x, to.y * height}), colour, opacity);
    }
}

MienImage *mien_flat_draw(const MienFlatView *view)
{
    MienImage *picture = mien_image_new(view->size.width, view->size.height, 4, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (int tile = 0; tile < view->map->tile_count; tile++) {
        Placing placing = place_tile(view, &view->map->tiles[tile]);
        placing.picture = picture;
        mien_parallel_for(picture->height, 32, draw_rows, &placing);
    }
    if (view->overlay)
        draw_uvs(view, picture);
    return picture;
}
