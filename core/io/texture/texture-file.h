/* Textures as files for a game. Values are stored as they are, never marked as sRGB or premultiplied. */
#pragma once

#include "core/data/texture.h"

typedef enum { MIEN_TEXTURE_PNG, MIEN_TEXTURE_KTX2, MIEN_TEXTURE_DDS } MienTextureFormat;

/* With its dot. */
const char *mien_texture_extension(MienTextureFormat format);

/* A PNG holds `image`. The others hold `texture` with its mipmaps, or if that is NULL, `image` as one level of RGBA8.
 */
GBytes *mien_texture_file_encode(const MienImage *image, const MienTexture *texture, MienTextureFormat format,
                                 GError **error);
