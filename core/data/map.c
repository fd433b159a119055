#include "core/data/map.h"

#include "core/data/archive.h"

#define FIRST_UDIM 1001

MienMap *mien_map_new(int udim, const MienImage *image)
{
    MienMap *map = mien_value_new(&mien_map_type);
    mien_map_add_tile(map, udim, image);
    return map;
}

void mien_map_add_tile(MienMap *map, int udim, const MienImage *image)
{
    map->tiles = g_renew(MienTile, map->tiles, map->tile_count + 1);
    map->tiles[map->tile_count++] = (MienTile){udim, mien_value_ref(image)};
}

const MienImage *mien_map_tile(const MienMap *map, int udim)
{
    for (int i = 0; i < map->tile_count; i++)
        if (MAX(map->tiles[i].udim, FIRST_UDIM) == MAX(udim, FIRST_UDIM))
            return map->tiles[i].image;
    return NULL;
}

int mien_udim_of(MienVec2 uv)
{
    return FIRST_UDIM + (int)mien_clamp(uv.x, 0, 9) + 10 * (int)mien_clamp(uv.y, 0, 99);
}

MienVec2 mien_udim_origin(int udim)
{
    int index = MAX(udim, FIRST_UDIM) - FIRST_UDIM, row = index / 10;
    return (MienVec2){index % 10, row};
}

static void archive_map(gpointer value, MienArchive *archive)
{
    MienMap *map = value;
    mien_archive_count(archive, &map->tile_count);
    if (mien_archive_loaded(archive))
        map->tiles = g_new0(MienTile, map->tile_count);
    mien_archive_require(archive, map->tile_count > 0);
    for (int i = 0; i < map->tile_count; i++) {
        mien_archive_field(archive, &map->tiles[i].udim);
        mien_archive_value(archive, &map->tiles[i].image, &mien_image_type);
    }
}

static void clear_map(gpointer value)
{
    MienMap *map = value;
    for (int i = 0; i < map->tile_count; i++)
        mien_value_unref(map->tiles[i].image);
    g_free(map->tiles);
}

const MienType mien_map_type = {"map", N_("image"), NULL, sizeof(MienMap), clear_map, archive_map};
