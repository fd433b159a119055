/* The OBJ reader's inner loop: a block of lines parsed on its own, so that many blocks can be parsed at once. */
#pragma once

#include "core/io/mesh/builder.h"

/* A growing array whose appending is inlined, as GArray's is not. */
typedef struct {
    gpointer data;
    int count, room;
} MienObjList;

/* A negative index counts back from the vertices so far, which a block does not know. It is stored as its place among
 * the block's own vertices plus this, and so stands below any other index. */
#define MIEN_OBJ_RELATIVE (-(1 << 30))
#define MIEN_OBJ_MOST_ELEMENTS (1 << 29)
#define MIEN_OBJ_NO_UV (-1)

typedef struct {
    int face; /* the first face after the line */
    const char *name;
    int length;
} MienObjMaterialUse;

typedef enum {
    MIEN_OBJ_SOUND,
    MIEN_OBJ_BAD_VERTEX,
    MIEN_OBJ_BAD_UV,
    MIEN_OBJ_BAD_FACE,
    MIEN_OBJ_BAD_LINE,
} MienObjFault;

typedef struct {
    GString *text;
    MienObjList points;          /* MienVec3 */
    MienObjList colours;         /* MienVec3, as written; may stop short of the points */
    MienObjList uvs;             /* MienVec2 */
    MienObjList face_ends;       /* int, in the block's corners */
    MienObjList face_lines;      /* int, in the block's lines */
    MienObjList corner_vertices; /* int, from 0 */
    MienObjList corner_uvs;      /* int, from 0; empty if no corner has one */
    MienObjList material_uses;   /* MienObjMaterialUse */
    gboolean names_library;
    int line_count; /* of the lines before the fault, if there is one */
    MienObjFault fault;
    gboolean fault_is_at_end;
} MienObjBlock;

/* Fills in the block from its text, reusing its lists. */
void mien_obj_block_parse(MienObjBlock *block);

void mien_obj_block_clear(MienObjBlock *block);
