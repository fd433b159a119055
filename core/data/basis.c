#include "core/data/basis.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"
#include "core/data/archive.h"

#define ROWS_PER_TASK 32
#define MOST_SIDE 32768

static void sample_at(const MienImage *image, MienVec2 place, float *channels)
{
    mien_image_sample(image, place.x * image->width - 0.5f, place.y * image->height - 0.5f, channels);
}

/* From the tile to the face rectangle. FALSE outside it. */
static gboolean zoom(const MienBasis *basis, MienVec2 *place)
{
    MienTileArea face = mien_basis_face(basis);
    *place = (MienVec2){(place->x - face.left) / face.width, (place->y - face.top) / face.height};
    return place->x >= 0 && place->x <= 1 && place->y >= 0 && place->y <= 1;
}

void mien_basis_masks(const MienBasis *basis, float across, float down, float *masks)
{
    memset(masks, 0, MIEN_BASIS_MOST_REGIONS * sizeof *masks);
    MienVec2 place = {across, down};
    if (!zoom(basis, &place))
        return;
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(basis->region_count); i++)
        sample_at(basis->regions[i], place, masks + i * MIEN_BASIS_PACKING);
}

/* Four channels, so that they are summed in one instruction. */
typedef float Four __attribute__((vector_size(4 * sizeof(float)), aligned(sizeof(float))));

/* The two texels of a row or a column that a place lies between. */
typedef struct {
    int first, second;
    float share;
} Span;

static Span span_at(float place, int size)
{
    float texel = mien_clamp(place * size - 0.5f, 0, size - 1);
    return (Span){(int)texel, MIN((int)texel + 1, size - 1), texel - (int)texel};
}

static inline Four texel_at(const MienImage *image, int x, int y)
{
    const guint8 *bytes = (const guint8 *)image->pixels + ((gsize)y * image->width + x) * MIEN_BASIS_PACKING;
    return (Four){bytes[0], bytes[1], bytes[2], bytes[3]};
}

/* A packed image's channels, from 0 to 255. */
static inline Four sample_packed(const MienImage *image, Span x, Span y)
{
    Four above = texel_at(image, x.first, y.first);
    if (x.share == 0 && y.share == 0)
        return above;
    Four below = texel_at(image, x.first, y.second);
    above += x.share * (texel_at(image, x.second, y.first) - above);
    below += x.share * (texel_at(image, x.second, y.second) - below);
    return above + y.share * (below - above);
}

typedef struct {
    const MienBasis *basis;
    Four *weights; /* [region][component], in bytes of colour for a byte of component and a byte of mask */
    const MienImage *base;
    int width, height;
    MienImage *result;
} Decoding;

static inline Four offset_at(const Decoding *decoding, MienVec2 place)
{
    const MienBasis *basis = decoding->basis;
    Four offset = {0};
    if (!zoom(basis, &place))
        return offset;
    Four components[G_N_ELEMENTS(basis->components)], masks[G_N_ELEMENTS(basis->regions)];
    Span x = span_at(place.x, basis->components[0]->width), y = span_at(place.y, basis->components[0]->height);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(basis->component_count); i++)
        components[i] = sample_packed(basis->components[i], x, y) - MIEN_BASIS_ZERO;
    x = span_at(place.x, basis->regions[0]->width);
    y = span_at(place.y, basis->regions[0]->height);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(basis->region_count); i++)
        masks[i] = sample_packed(basis->regions[i], x, y);
    for (int region = 0; region < basis->region_count; region++) {
        float mask = ((const float *)masks)[region];
        if (mask == 0)
            continue;
        Four sum = {0};
        for (int k = 0; k < basis->component_count; k++)
            sum += decoding->weights[region * basis->component_count + k] * ((const float *)components)[k];
        offset += sum * mask;
    }
    return offset;
}

static Decoding begin_decoding(const MienBasis *basis, const float *weights)
{
    const MienImage *base = mien_map_tile(basis->base, basis->udim);
    int count = basis->region_count * basis->component_count, channels = base->channels < 3 ? 1 : MIEN_BASIS_CHANNELS;
    Four *scaled = g_new0(Four, count);
    for (int i = 0; i < count; i++)
        for (int c = 0; c < channels; c++)
            scaled[i][c] = weights[i * MIEN_BASIS_CHANNELS + c] / MIEN_BASIS_UNIT;
    return (Decoding){basis, scaled, base, basis->width > 0 ? basis->width : base->width,
                      basis->height > 0 ? basis->height : base->height};
}

MIEN_VECTORISED static void decode_row(const Decoding *decoding, int y, guint8 *row)
{
    const MienImage *base = decoding->base;
    gboolean is_resized = base->width != decoding->width || base->height != decoding->height;
    for (int x = 0; x < decoding->width; x++) {
        MienVec2 place = {(x + 0.5f) / decoding->width, (y + 0.5f) / decoding->height};
        Four offset = offset_at(decoding, place);
        float resized[4] = {0};
        if (is_resized)
            sample_at(base, place, resized);
        for (int c = 0; c < base->channels; c++) {
            float sample =
                is_resized ? 255 * resized[c] : ((const guint8 *)base->pixels)[mien_image_index(base, x, y) + c];
            *row++ = (guint8)(mien_clamp(sample + offset[c], 0, 255) + 0.5f);
        }
    }
}

void mien_basis_decode_row(const MienBasis *basis, const float *weights, int y, guint8 *row)
{
    Decoding decoding = begin_decoding(basis, weights);
    decode_row(&decoding, y, row);
    g_free(decoding.weights);
}

static void decode_rows(int begin, int end, gpointer data)
{
    const Decoding *decoding = data;
    for (int y = begin; y < end; y++)
        decode_row(decoding, y, (guint8 *)decoding->result->pixels + mien_image_index(decoding->result, 0, y));
}

MienMap *mien_basis_decode(const MienBasis *basis, const float *weights)
{
    Decoding decoding = begin_decoding(basis, weights);
    const MienImage *base = decoding.base;
    g_autoptr(MienImage) result =
        mien_image_new(decoding.width, decoding.height, base->channels, base->depth, base->content);
    decoding.result = result;
    mien_parallel_for(result->height, ROWS_PER_TASK, decode_rows, &decoding);
    g_free(decoding.weights);

    MienMap *map = mien_value_new(&mien_map_type);
    for (int i = 0; i < basis->base->tile_count; i++) {
        MienTile tile = basis->base->tiles[i];
        mien_map_add_tile(map, tile.udim, tile.image == base ? result : tile.image);
    }
    return map;
}

gboolean mien_basis_shares_base(const MienBasis *basis, const MienBasis *host)
{
    gboolean shares = basis->base_channel != 0 && basis->base_textures && host && host->base_textures &&
                      host->base->tile_count == basis->base->tile_count;
    for (int i = 0; shares && i < basis->base->tile_count; i++) {
        const MienTexture *own = basis->base_textures[i], *other = host->base_textures[i];
        shares = own->width == other->width && own->height == other->height &&
                 memcmp(own->blocks, other->blocks, mien_texture_size(own->width, own->height)) == 0;
    }
    return shares;
}

gsize mien_basis_picture_memory(int width, int height, gboolean is_bc7)
{
    /* Four bytes a texel, and a third more for mipmaps. */
    return is_bc7 ? mien_texture_size(width, height) : (gsize)width * height * 16 / 3;
}

static gsize memory_of(const MienImage *image, gboolean is_bc7)
{
    return mien_basis_picture_memory(image->width, image->height, is_bc7);
}

gsize mien_basis_texture_memory(const MienBasis *basis)
{
    gboolean is_bc7 = basis->base_textures != NULL;
    gsize size = MIEN_BASIS_IMAGE_COUNT(basis->component_count) * memory_of(basis->components[0], is_bc7) +
                 MIEN_BASIS_IMAGE_COUNT(basis->region_count) * mien_image_sample_count(basis->regions[0]);
    for (int i = 0; basis->base_channel == 0 && i < basis->base->tile_count; i++)
        size += memory_of(basis->base->tiles[i].image, is_bc7);
    return size;
}

static gboolean are_packed(MienImage *const *images, int count)
{
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(count); i++)
        if (!images[i] || images[i]->channels != MIEN_BASIS_PACKING || images[i]->depth != MIEN_DEPTH_8 ||
            images[i]->width != images[0]->width || images[i]->height != images[0]->height)
            return FALSE;
    return count > 0;
}

static gboolean is_sound(const MienBasis *basis)
{
    const MienImage *base = mien_map_tile(basis->base, basis->udim);
    return base && base->depth == MIEN_DEPTH_8 && basis->component_count <= MIEN_BASIS_MOST_COMPONENTS &&
           basis->region_count <= MIEN_BASIS_MOST_REGIONS && are_packed(basis->components, basis->component_count) &&
           are_packed(basis->regions, basis->region_count) && basis->width <= MOST_SIDE && basis->height <= MOST_SIDE &&
           (basis->face.width == 0 || (basis->face.width > 0 && basis->face.height > 0)) &&
           (basis->base_channel == 0 || basis->base_channel == 3);
}

static void archive_textures(MienBasis *basis, MienArchive *archive)
{
    gboolean is_bc7 = basis->base_textures != NULL;
    mien_archive_field(archive, &is_bc7);
    if (is_bc7 && mien_archive_loaded(archive))
        basis->base_textures = g_new0(MienTexture *, basis->base->tile_count);
    if (!basis->base_textures)
        return;
    for (int i = 0; i < basis->base->tile_count; i++)
        mien_archive_value(archive, &basis->base_textures[i], &mien_texture_type);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(basis->component_count); i++)
        mien_archive_value(archive, &basis->component_textures[i], &mien_texture_type);
}

static void archive_basis(gpointer value, MienArchive *archive)
{
    MienBasis *basis = value;
    mien_archive_value(archive, &basis->base, &mien_map_type);
    mien_archive_field(archive, &basis->udim);
    mien_archive_field(archive, &basis->width);
    mien_archive_field(archive, &basis->height);
    mien_archive_field(archive, &basis->face);
    mien_archive_field(archive, &basis->base_channel);
    mien_archive_count(archive, &basis->component_count);
    mien_archive_count(archive, &basis->region_count);
    mien_archive_count(archive, &basis->item_count);
    for (gsize i = 0; i < G_N_ELEMENTS(basis->components); i++)
        mien_archive_optional_value(archive, &basis->components[i], &mien_image_type);
    for (gsize i = 0; i < G_N_ELEMENTS(basis->regions); i++)
        mien_archive_optional_value(archive, &basis->regions[i], &mien_image_type);
    if (mien_archive_loaded(archive))
        mien_archive_require(archive, is_sound(basis));
    mien_archive_names(archive, &basis->item_names, basis->item_count);
    mien_archive_array(archive, &basis->weights,
                       (gsize)basis->item_count * basis->region_count * basis->component_count * MIEN_BASIS_CHANNELS);
    archive_textures(basis, archive);
    mien_archive_field(archive, &basis->decibels);
    mien_archive_field(archive, &basis->worst_item);
    mien_archive_require(archive, basis->worst_item >= 0 && basis->worst_item < MAX(basis->item_count, 1));
    mien_archive_count(archive, &basis->forecast_count);
    mien_archive_array(archive, &basis->forecast, basis->forecast_count);
}

static void clear_basis(gpointer value)
{
    MienBasis *basis = value;
    for (int i = 0; basis->base_textures && i < basis->base->tile_count; i++)
        mien_value_unref(basis->base_textures[i]);
    g_free(basis->base_textures);
    mien_value_unref(basis->base);
    for (gsize i = 0; i < G_N_ELEMENTS(basis->components); i++) {
        mien_value_unref(basis->components[i]);
        mien_value_unref(basis->component_textures[i]);
    }
    for (gsize i = 0; i < G_N_ELEMENTS(basis->regions); i++)
        mien_value_unref(basis->regions[i]);
    g_strfreev(basis->item_names);
    g_free(basis->weights);
    g_free(basis->forecast);
}

const MienType mien_basis_type = {"basis", N_("PCA textures"), NULL, sizeof(MienBasis), clear_basis, archive_basis};
