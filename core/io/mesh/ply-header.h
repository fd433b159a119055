/* A PLY file's header: which elements follow, and how each is laid out. */
#pragma once

#include "core/base/error.h"

typedef enum { MIEN_PLY_TEXT, MIEN_PLY_LITTLE_ENDIAN, MIEN_PLY_BIG_ENDIAN } MienPlyEncoding;

typedef struct {
    const char *name, *other_name;
    int size;
    gboolean is_signed, is_float;
} MienPlyType;

/* What a property means to Mien. Those of a vertex come first. */
typedef enum {
    MIEN_PLY_X,
    MIEN_PLY_Y,
    MIEN_PLY_Z,
    MIEN_PLY_RED,
    MIEN_PLY_GREEN,
    MIEN_PLY_BLUE,
    MIEN_PLY_U,
    MIEN_PLY_V,
    MIEN_PLY_TEXTURE,
    MIEN_PLY_CORNERS,
    MIEN_PLY_CORNER_UVS,
    MIEN_PLY_UNUSED,
} MienPlyRole;

typedef struct {
    MienPlyRole role;
    const MienPlyType *type;
    const MienPlyType *count_type; /* NULL unless it is a list */
} MienPlyProperty;

typedef struct {
    gboolean is_vertex, is_face;
    int count;
    GArray *properties;                            /* MienPlyProperty */
    const MienPlyType *types[MIEN_PLY_UNUSED + 1]; /* of the property in each role, or NULL */
} MienPlyElement;

typedef struct {
    MienPlyEncoding encoding;
    GArray *elements;    /* MienPlyElement */
    GPtrArray *textures; /* names */
    int line_count;
    gsize size; /* in bytes */
} MienPlyHeader;

/* Parses the header at the start of `text`, which ends in a NUL. */
MienPlyHeader *mien_ply_header_parse(const char *text, const char *path, GError **error);
void mien_ply_header_free(MienPlyHeader *header);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPlyHeader, mien_ply_header_free)
