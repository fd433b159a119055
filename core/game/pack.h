/* Writes face.bin, whose layout is in runtime/mien-pack.h, and lists its arrays for the manifest. */
#pragma once

#include "core/base/json.h"
#include "runtime/mien-pack.h"

typedef struct MienPacker MienPacker;

MienPacker *mien_packer_new(void);
void mien_packer_free(MienPacker *packer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPacker, mien_packer_free)

/* Later arrays are named "<group>.<name>". */
void mien_packer_begin(MienPacker *packer, const char *group);

/* Copies `rows` × `columns` numbers. An array that is empty or NULL is left out. */
void mien_packer_add(MienPacker *packer, const char *name, MienPackType type, gconstpointer data, gsize rows,
                     gsize columns);
void mien_packer_add_names(MienPacker *packer, const char *name, char *const *names, int count);

/* Adds each array's type, shape and offset to `listing`. Fails for a file that the runtime would refuse. */
GBytes *mien_packer_finish(MienPacker *packer, JsonObject *listing, GError **error);
