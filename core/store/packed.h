/* A value as a cache holds it: its archive cut into chunks, each compressed if that pays, under one checksum. */
#pragma once

#include "core/data/value.h"
#include "core/store/key.h"

typedef struct {
    gsize size;
    MienKey checksum;
    GPtrArray *chunks; /* of GBytes */
} MienPacked;

static inline void mien_packed_clear(MienPacked *packed)
{
    g_clear_pointer(&packed->chunks, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienPacked, mien_packed_clear)

MienPacked mien_pack(gconstpointer value);

/* NULL if it is damaged. Empties `packed`, so that a large value is never in memory three times. */
gpointer mien_unpack(MienPacked *packed, const MienType *type);
