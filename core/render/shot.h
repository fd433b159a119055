/* One picture's worth of things to draw on the stage. A shot holds references to immutable values only, so a copy of
 * it can be drawn on another thread. Pictures of shots are 8-bit sRGB with premultiplied alpha. */
#pragma once

#include "core/data/performance.h"
#include "core/render/camera.h"
#include "core/render/occlusion/occlusion.h"
#include "core/render/style.h"

typedef enum {
    MIEN_SHADING_CLAY,
    MIEN_SHADING_TEXTURED,
    MIEN_SHADING_UNLIT, /* the texture's own colours */
    MIEN_SHADING_CHECKER,
    MIEN_SHADING_NORMAL_MAP, /* the skin's decoded map as it is */
    MIEN_SHADING_OCCLUSION_MAP,
} MienShading;

typedef struct {
    MienModel *model;
    MienTransform placement; /* from the model's mesh to the stage */
    MienShading shading;
    MienVec3 clay;
    gboolean wireframe;
    float from, to; /* it shows between these shares of the picture's width */

    /* Each may be NULL. */
    GBytes *shape_weights; /* a rig's, as floats */
    GBytes *tint;          /* see palette.h */
    MienMap *colour;       /* the skin's; 8-bit, with 3 or 4 channels */
    MienJoints *joints;    /* move the shaped mesh… */
    GBytes *joint_poses;   /* …by these MienJointPoses */
    MienOcclusion *occlusion;
    union {
        MienBasis *bases[MIEN_SKIN_MAP_COUNT]; /* the others bring their own base maps */
        MienBasis *basis;                      /* the diffuse, which changes `colour` */
    };
    union {
        GBytes *map_weights[MIEN_SKIN_MAP_COUNT]; /* floats for each of those */
        GBytes *texture_weights;
    };
} MienLayer;

#define MIEN_SHOT_MOST_LAYERS 2

typedef struct {
    MienCamera camera;
    MienSize size;
    gboolean draft; /* the view is moving: speed counts for more than smooth edges */
    int layer_count;
    MienLayer layers[MIEN_SHOT_MOST_LAYERS];
    GBytes *markers;    /* MienVec3s on the stage, drawn as dots over all else; may be NULL */
    gboolean has_style; /* or else it is drawn in mien_style_plain() */
    MienStyle style;
} MienShot;

MienStyle mien_shot_style(const MienShot *shot);

/* Adds the model in clay, on its own stage, across the whole picture. The shot owns what is then put in the layer. */
MienLayer *mien_shot_add(MienShot *shot, const MienModel *model);

/* Gives the shot a frame's markers, which `placement` carries onto the stage. */
void mien_shot_set_markers(MienShot *shot, const MienTake *take, int frame, const MienTransform *placement);

MienShot mien_shot_copy(const MienShot *shot);

/* Drops the layers and the markers. */
void mien_shot_clear(MienShot *shot);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienShot, mien_shot_clear)

/* How far in front of the eye the first layer is at a place in the picture, roughly. 0 if it is not there. */
float mien_shot_depth_at(const MienShot *shot, MienVec2 place);

/* How one part of a layer is coloured. */
typedef struct {
    MienVec3 colour;          /* sRGB; it multiplies the texture */
    const MienImage *texture; /* may be NULL */
    gboolean vertex_colours;  /* whether the model's multiply it too */
    gboolean uses_basis;
    float opacity; /* where the texture's alpha is 0, or everywhere if there is no texture */
} MienPaint;

MienPaint mien_layer_paint(const MienLayer *layer, const MienPart *part);

/* The points of the layer's mesh, moved by its shapes and its joints. */
MienVec3 *mien_layer_points(const MienLayer *layer);

/* mien_model_pose_at() those points. */
MienPosedVertex *mien_layer_pose(const MienLayer *layer);
