/* Image files of any format that Mien knows. */
#pragma once

#include "core/data/image.h"

/* Decodes a file of any format, told by its bytes. A file does not say what its numbers mean, so `content` does.
 * `name` names the file in errors. */
MienImage *mien_image_decode(GBytes *file, const char *name, MienContent content, GError **error);

MienImage *mien_image_read(const char *path, MienContent content, GError **error);

/* Encodes in the format that `name`'s extension stands for. */
GBytes *mien_image_encode(const MienImage *image, const char *name, GError **error);

/* Whether `path` has the extension of an image. */
gboolean mien_image_file_is(const char *path);

/* The usual extension for these bytes, such as ".png"; "" if they are no image. */
const char *mien_image_file_extension(GBytes *file);
