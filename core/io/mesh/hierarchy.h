/* The tree of nodes that carries the objects of a glTF or FBX file, with its animation; and what that comes to for a
 * rig: joints, and a motion of the head. */
#pragma once

#include "core/data/take.h"
#include "core/io/mesh/placement.h"

/* Where each group of a node's numbers starts. */
enum { MIEN_NODE_TRANSLATION = 0, MIEN_NODE_ROTATION = 3, MIEN_NODE_SCALE = 7, MIEN_NODE_NUMBERS = 10 };

/* Within its parent it lies at: translation · before · rotation · between · scale · after. */
typedef struct {
    char *name;
    int parent; /* an earlier node, or −1 */
    double numbers[MIEN_NODE_NUMBERS];
    GArray *curves[MIEN_NODE_NUMBERS]; /* each may be NULL; a quaternion has all four, with the same times, or none */
    const char *angle_order;           /* for a rotation in degrees; NULL for a quaternion */
    MienPlacement before, between, after;

    /* Set by the hierarchy. */
    MienPlacement rest, bind; /* in the world: with no animation, and as the vertices are given */
    gboolean is_joint, is_bone;
} MienSceneNode;

typedef struct {
    GArray *nodes;      /* MienSceneNode */
    GArray *bones;      /* int: the nodes that vertices follow, in the order that the file names them */
    MienPlacement root; /* holds all the nodes */
    gboolean has_still_vertices;
} MienHierarchy;

MienHierarchy *mien_hierarchy_new(void);
void mien_hierarchy_free(MienHierarchy *hierarchy);

static inline MienSceneNode *mien_hierarchy_node(const MienHierarchy *hierarchy, int node)
{
    return &g_array_index(hierarchy->nodes, MienSceneNode, node);
}

/* A node that lies where its parent does, to be filled in. */
MienSceneNode mien_scene_node(int parent);

/* Takes the node's curves, copies `name` (which may be NULL), and returns the node's number. */
int mien_hierarchy_add(MienHierarchy *hierarchy, const char *name, MienSceneNode node);

/* Makes a node a joint of a skin. Name all joints, and give all curves, before any object is hung. */
void mien_hierarchy_bind(MienHierarchy *hierarchy, int node, const MienPlacement *bind);

/* For an object without a skin on `node`: sets where it lies, and returns the bone that it follows, or −1. */
int mien_hierarchy_hang(MienHierarchy *hierarchy, int node, MienPlacement *placement);

/* The bone that is the head, or −1: it carries all else, and is either named so or no joint of a skin. */
int mien_hierarchy_head(const MienHierarchy *hierarchy);

/* The other bones as joints that move no vertex yet, or NULL if there are none. Fills in the joint of each node, or
 * −1. */
MienJoints *mien_hierarchy_joints(const MienHierarchy *hierarchy, int vertex_count, int *joint_of_node);

/* Gives a take, which has its times, the poses of the head and of the joints that move. `start` is the file's time for
 * the take's 0. Returns FALSE if a scale had to be left out. */
gboolean mien_hierarchy_animate(const MienHierarchy *hierarchy, MienTake *take, double start);
