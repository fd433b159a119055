#include "core/pca/base.h"

#include "core/texture/bc7.h"

/* Sets `count` channels of an image, from channel `to` on, to those of another of its depth from channel `from` on. */
static void copy_channels(MienImage *image, int to, const MienImage *source, int from, int count)
{
    for (gsize pixel = 0; pixel < (gsize)image->width * image->height; pixel++)
        for (int c = 0; c < count; c++) {
            gsize own = pixel * image->channels + to + c, other = pixel * source->channels + from + c;
            if (image->depth == MIEN_DEPTH_8)
                ((guint8 *)image->pixels)[own] = ((const guint8 *)source->pixels)[other];
            else
                ((guint16 *)image->pixels)[own] = ((const guint16 *)source->pixels)[other];
        }
}

/* Replaces a base's tile by what its texture decodes to. */
static void adopt_texture(MienBasis *basis, int tile, const MienTexture *texture, const MienImage *decoded)
{
    g_autoptr(MienImage) before = basis->base->tiles[tile].image;
    MienImage *image = mien_image_new(before->width, before->height, before->channels, MIEN_DEPTH_8, before->content);
    copy_channels(image, 0, decoded, basis->base_channel, before->channels);
    if (before->channels == 2)
        copy_channels(image, 1, decoded, 3, 1);
    basis->base->tiles[tile].image = image;
    if (!basis->base_textures)
        basis->base_textures = g_new0(MienTexture *, basis->base->tile_count);
    basis->base_textures[tile] = mien_value_ref(texture);
}

void mien_pca_quantise_base(MienBasis *basis, MienBasis *guest, gboolean is_bc7)
{
    for (int tile = 0; tile < basis->base->tile_count; tile++) {
        g_autoptr(MienImage) image = mien_value_ref(basis->base->tiles[tile].image);
        if (!is_bc7) {
            mien_value_unref(image);
            basis->base->tiles[tile].image = mien_image_convert(image, MIEN_DEPTH_8);
            continue;
        }
        if (guest) {
            g_autoptr(MienImage) colour = image;
            image = mien_image_new(colour->width, colour->height, 4, colour->depth, colour->content);
            copy_channels(image, 0, colour, 0, 3);
            copy_channels(image, guest->base_channel = 3, guest->base->tiles[tile].image, 0, 1);
        }
        g_autoptr(MienTexture) texture = mien_texture_encode(image);
        g_autoptr(MienImage) decoded = mien_texture_decode(texture, 0);
        adopt_texture(basis, tile, texture, decoded);
        if (guest)
            adopt_texture(guest, tile, texture, decoded);
    }
}
