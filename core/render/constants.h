/* All that the shaders in resources/shaders/face are told, worked out without OpenGL: their uniform blocks, as std140
 * lays them out, and the defines of each program. The renderer sends it to the graphics card, and a game's export
 * writes it down. blocks.glsl describes the members. */
#pragma once

#include "core/render/shot.h"

#define MIEN_SHADOW_MAP_SIZE 1024

/* Matrices go column after column. */
typedef struct {
    float to_picture[16]; /* upside down, so that the picture reads back top row first; front faces turn clockwise */
    float to_shadow[16];
    float eye[4], up[4];
    float light_directions[MIEN_STYLE_LIGHTS][4], light_colours[MIEN_STYLE_LIGHTS][4];
    float sky[4], ground[4];
    float millimetres, focal_length, penumbra;
    gint32 tone_map;
} MienViewBlock;

typedef struct {
    float colour[4], bounce[4];
    float tile_origin[2];
    float reflectance, roughness, wrap, textured, vertex_colours, pores;
} MienPartBlock;

typedef struct {
    float head_axes[3][4];
    float eye_centres[2][4], eye_weights[2][MIEN_OCCLUSION_TERMS], mouth_weights[MIEN_OCCLUSION_TERMS];
} MienFrameBlock;

MienViewBlock mien_view_block(const MienShot *shot, const MienLayer *layer);
MienPartBlock mien_part_block(const MienShot *shot, const MienLayer *layer, const MienPart *part);

/* `points` are the mesh's, posed. `occlusion` may be NULL. */
MienFrameBlock mien_frame_block(const MienOcclusion *occlusion, const MienVec3 *points);

/* The face rectangle, and then `weights` times `share`: [region][image][channel][component of the image]. */
GBytes *mien_basis_block(const MienBasis *basis, const float *weights, float share);

/* Level of detail: the share of the PCA textures' changes that shows. It falls from 1 to 0 as a millimetre of the face
 * shrinks from the one number of pixels to the other. */
#define MIEN_FULL_DETAIL_PIXELS 0.4f
#define MIEN_NO_DETAIL_PIXELS 0.15f
float mien_layer_detail(const MienShot *shot, const MienLayer *layer);

/* What one part is drawn with. It borrows from the layer, and whatever is not used is NULL or FALSE. */
typedef struct {
    const MienImage *maps[MIEN_SKIN_MAP_COUNT];
    const MienBasis *bases[MIEN_SKIN_MAP_COUNT];
    int occlusion_channel;
    int shadow_taps;
    gboolean is_lit, casts_shadow, scatters, has_light_map, shines, is_wet, has_pores, is_tinted;
    gboolean has_harmonics, has_eye_occlusion, has_mouth_occlusion;
    gboolean is_tessellated, is_tessellated_everywhere;
    gboolean blends, writes_depth;
    MienShading shading;
} MienPartPlan;

MienPartPlan mien_part_plan(const MienShot *shot, const MienLayer *layer, const MienPart *part);

typedef enum { MIEN_PASS_SHADOW, MIEN_PASS_LIGHT_MAP, MIEN_PASS_PICTURE } MienPass;

/* The #define lines of the part's program in a pass. */
char *mien_part_defines(const MienPartPlan *plan, MienPass pass);
