/* Boxes: groups and backdrops. They are notes over a flat graph, kept in its `extra` members, so the engine never sees
 * them. The graph has
 *
 *     "boxes": {"group.1": {"label": "Maps", "bounds": [0, 0, 0, 0]}, "backdrop.1": {"group": "group.1", …}}
 *
 * and a node inside a group has "group": "group.1". A box's name has a dot and a node's has none, so one list of names
 * can hold both. A level is the name of a group, or NULL for the top of the graph. */
#pragma once

#include "core/editing/draft.h"
#include "core/editing/rectangle.h"

#define MIEN_BACKDROP_COLOURS 6

typedef struct {
    char *name;
    gboolean is_group;
    char *level; /* the group that it is in */
    char *label, *note;
    MienRectangle bounds; /* a group's size comes from its ports instead */
    int colour;
} MienGraphBox;

/* The graph's MienGraphBoxes. Whatever the file said, every level is a group, and no group is inside itself. */
GPtrArray *mien_boxes_read(const MienGraph *graph);

/* NULL if there is none, or if `name` is NULL. */
const MienGraphBox *mien_boxes_find(const GPtrArray *boxes, const char *name);

const char *mien_boxes_level_of(const GPtrArray *boxes, const MienNode *node);

/* What is seen on `level` of the thing `name`, which is in `own_level`: itself, a group around it, or NULL. */
const char *mien_boxes_stand_in(const GPtrArray *boxes, const char *name, const char *own_level, const char *level);

/* A name that no box of the graph has. */
char *mien_boxes_new_name(const MienGraph *graph, gboolean is_group);

/* Adds the box, or changes the one of its name. */
void mien_draft_write_box(MienDraft *draft, const MienGraphBox *box);

/* Removes the box alone, not what is in it. */
void mien_draft_remove_box(MienDraft *draft, const char *name);

/* Puts a node or a box on `level`, moved by `shift`. */
void mien_draft_place(MienDraft *draft, const char *name, const char *level, MienPoint shift);

/* Marks: lists of ids in a node's extra members, which tell its groups what to show. */
#define MIEN_MARK_PARAMETER "group-parameters"
#define MIEN_MARK_OUTPUT "group-outputs"
#define MIEN_MARK_INLET "group-inlets" /* on a reroute that hands one input of a group to several nodes */

gboolean mien_node_is_marked(const MienNode *node, const char *mark, const char *id);
void mien_draft_mark(MienDraft *draft, const char *node, const char *mark, const char *id, gboolean marked);
