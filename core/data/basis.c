#include "core/data/basis.h"

#include "core/base/parallel.h"
#include "core/data/archive.h"

#define ROWS_PER_TASK 32

void mien_basis_masks(const MienBasis *basis, float across, float down, float *masks)
{
    memset(masks, 0, MIEN_BASIS_MOST_REGIONS * sizeof *masks);
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(basis->region_count); i++) {
        const MienImage *image = basis->regions[i];
        mien_image_sample(image, across * image->width - 0.5f, down * image->height - 0.5f,
                          masks + i * MIEN_BASIS_PACKING);
    }
}

/* The channels of one weight, padded so that they are summed in one instruction. */
typedef float Colour __attribute__((vector_size(4 * sizeof(float))));

typedef struct {
    const MienBasis *basis;
    Colour weights[MIEN_BASIS_MOST_REGIONS][MIEN_BASIS_MOST_COMPONENTS]; /* in bytes of colour a byte of component */
    const MienImage *base;
    MienImage *result;
} Decoding;

static Colour offset_at(const Decoding *decoding, int x, int y)
{
    const MienBasis *basis = decoding->basis;
    float masks[MIEN_BASIS_MOST_REGIONS], components[MIEN_BASIS_MOST_COMPONENTS];
    mien_basis_masks(basis, (x + 0.5f) / decoding->base->width, (y + 0.5f) / decoding->base->height, masks);
    gsize pixel = mien_image_index(basis->components[0], x, y);
    for (int k = 0; k < basis->component_count; k++) {
        const guint8 *bytes = basis->components[k / MIEN_BASIS_PACKING]->pixels;
        components[k] = bytes[pixel + k % MIEN_BASIS_PACKING] - MIEN_BASIS_ZERO;
    }
    Colour offset = {0};
    for (int region = 0; region < basis->region_count; region++) {
        if (masks[region] == 0)
            continue;
        Colour sum = {0};
        for (int k = 0; k < basis->component_count; k++)
            sum += decoding->weights[region][k] * components[k];
        offset += sum * masks[region];
    }
    return offset;
}

static void decode_rows(int begin, int end, gpointer data)
{
    const Decoding *decoding = data;
    const guint8 *base = decoding->base->pixels;
    guint8 *result = decoding->result->pixels;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < decoding->base->width; x++) {
            Colour offset = offset_at(decoding, x, y);
            gsize index = mien_image_index(decoding->base, x, y);
            for (int c = 0; c < decoding->base->channels; c++)
                result[index + c] = (guint8)(mien_clamp(base[index + c] + offset[c], 0, 255) + 0.5f);
        }
}

MienMap *mien_basis_decode(const MienBasis *basis, const float *weights)
{
    const MienImage *base = mien_map_tile(basis->base, basis->udim);
    g_autoptr(MienImage) result = mien_image_new(base->width, base->height, base->channels, base->depth, base->content);
    Decoding decoding = {.basis = basis, .base = base, .result = result};
    for (int region = 0; region < basis->region_count; region++)
        for (int k = 0; k < basis->component_count; k++)
            for (int c = 0; c < MIEN_BASIS_CHANNELS; c++)
                decoding.weights[region][k][c] = *weights++ * 255 / MIEN_BASIS_UNIT;
    mien_parallel_for(base->height, ROWS_PER_TASK, decode_rows, &decoding);

    MienMap *map = mien_value_new(&mien_map_type);
    for (int i = 0; i < basis->base->tile_count; i++) {
        MienTile tile = basis->base->tiles[i];
        mien_map_add_tile(map, tile.udim, tile.image == base ? result : tile.image);
    }
    return map;
}

static gboolean is_packed(const MienImage *image)
{
    return image->channels == MIEN_BASIS_PACKING && image->depth == MIEN_DEPTH_8;
}

static gboolean is_sound(const MienBasis *basis)
{
    const MienImage *base = mien_map_tile(basis->base, basis->udim);
    if (!base || base->depth != MIEN_DEPTH_8 || basis->component_count < 1 ||
        basis->component_count > MIEN_BASIS_MOST_COMPONENTS || basis->region_count > MIEN_BASIS_MOST_REGIONS)
        return FALSE;
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(basis->component_count); i++) {
        const MienImage *image = basis->components[i];
        if (!image || !is_packed(image) || image->width != base->width || image->height != base->height)
            return FALSE;
    }
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(basis->region_count); i++)
        if (!basis->regions[i] || !is_packed(basis->regions[i]))
            return FALSE;
    return TRUE;
}

static void archive_basis(gpointer value, MienArchive *archive)
{
    MienBasis *basis = value;
    mien_archive_value(archive, &basis->base, &mien_map_type);
    mien_archive_field(archive, &basis->udim);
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
}

static void clear_basis(gpointer value)
{
    MienBasis *basis = value;
    mien_value_unref(basis->base);
    for (gsize i = 0; i < G_N_ELEMENTS(basis->components); i++)
        mien_value_unref(basis->components[i]);
    for (gsize i = 0; i < G_N_ELEMENTS(basis->regions); i++)
        mien_value_unref(basis->regions[i]);
    g_strfreev(basis->item_names);
    g_free(basis->weights);
}

const MienType mien_basis_type = {"basis", N_("PCA textures"), NULL, sizeof(MienBasis), clear_basis, archive_basis};
