/* Finds the named arrays of a face.bin, where they lie in memory.
 * SPDX-License-Identifier: MIT
 *
 * The file is little-endian: a MienPackHeader, its MienPackEntries, and then the arrays, each at a multiple of 16. */
#ifndef MIEN_PACK_H
#define MIEN_PACK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MIEN_PACK_MAGIC "MIENFACE"

/* Arrays may be added without raising it. */
#define MIEN_PACK_VERSION 1

/* Text is UTF-8, and ends in a NUL. A list of names has a NUL after each. */
typedef enum { MIEN_PACK_TEXT = 1, MIEN_PACK_INT32, MIEN_PACK_FLOAT32, MIEN_PACK_FLOAT64 } MienPackType;

typedef struct {
    char magic[8];
    uint32_t version, entry_count;
} MienPackHeader;

typedef struct {
    char name[52]; /* ends in a NUL */
    uint32_t type, count, offset;
} MienPackEntry;

typedef struct {
    const unsigned char *bytes;
    const MienPackEntry *entries;
    uint32_t entry_count;
} MienPack;

/* Checks that every array lies within `bytes`, that text ends and that numbers are finite. The bytes are borrowed, and
 * must be aligned as malloc() aligns. Returns NULL, or what is wrong. */
const char *mien_pack_open(MienPack *pack, const void *bytes, size_t size);

typedef struct {
    const void *data; /* NULL if there is no such array of that type */
    int32_t count;    /* of numbers, or of bytes of text */
} MienPackArray;

/* The array "<group>.<name>". */
MienPackArray mien_pack_find(const MienPack *pack, const char *group, const char *name, MienPackType type);

size_t mien_pack_type_size(uint32_t type);

typedef struct {
    const char *text;
    int32_t count;
} MienNames;

MienNames mien_pack_names(const MienPack *pack, const char *group, const char *name);

/* They give -1 and NULL for what is not there. */
int mien_names_index(MienNames names, const char *name);
const char *mien_names_at(MienNames names, int index);

#ifdef __cplusplus
}
#endif
#endif
