/* Images to BC7 textures with mipmaps, and back. */
#pragma once

#include "core/data/texture.h"

/* Of an image of any depth. Grey goes to red, green and blue alike, and without alpha it gets one of 254 or 255. */
MienTexture *mien_texture_encode(const MienImage *image);

/* The same where errors do not all cost alike. `importance` is a float image of four channels and any size, which
 * spans the image and says what a squared error in each channel costs there. */
MienTexture *mien_texture_encode_weighted(const MienImage *image, const MienImage *importance);

/* One level as 8-bit RGBA data, exactly as a graphics card decodes it. */
MienImage *mien_texture_decode(const MienTexture *texture, int level);
