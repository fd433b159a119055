/* The copies that the graphics card keeps of models and images. Each is sent when it is first drawn, and dropped once
 * nothing else holds the value that it was made from. */
#pragma once

#include "core/render/shot.h"

typedef struct MienUploads MienUploads;

MienUploads *mien_uploads_new(void);
void mien_uploads_free(MienUploads *uploads);

/* Binds the vertex array of the layer's model, posed and tinted. Its indices are the triangles, then the edges. */
void mien_uploads_bind_layer(MienUploads *uploads, const MienLayer *layer);

/* The points of the mesh as it was last bound. */
const MienVec3 *mien_uploads_points(MienUploads *uploads, const MienModel *model);

/* Binds an image of 1, 3 or 4 channels, 8-bit or float, to the active texture unit. */
void mien_uploads_bind_image(MienUploads *uploads, const MienImage *image);

/* The same for several of one size, as an array texture. They are known by the first. */
void mien_uploads_bind_array(MienUploads *uploads, MienImage *const *images, int count);

/* Drops the copies of values that are gone. */
void mien_uploads_sweep(MienUploads *uploads);
