/* A shell of tetrahedra under a sheet. A fibre runs inwards from each vertex, each triangle's fibres bound a prism in
 * each layer, and each prism is three tetrahedra. Thickness only slides corners along their fibres. */
#pragma once

#include "core/data/mesh.h"
#include "core/physical/solid/body.h"

typedef struct {
    MienMesh sheet; /* the outer surface, in millimetres */
    int layer_count;
    MienVec3 *fibres; /* inwards, as long as it takes to make the shell one millimetre thick */
    float *thickness;
    float *deepest; /* whatever the thicknesses up to these, no element is inside out */
} MienShell;

MIEN_DECLARE_VALUE(MienShell, shell)

/* With thickness and depth still zero. Small folds of the sheet are smoothed out, and it fails for others. */
MienShell *mien_shell_new(const MienMesh *sheet, int layer_count, float smoothing_mm, GError **error);

/* The same shell, but for its thickness, which is kept within `deepest`. */
MienShell *mien_shell_with_thickness(const MienShell *shell, const float *thickness);

/* Lowers `deepest` until it keeps its promise, and the shell does not pass through itself. Returns how many triangles
 * still do, which happens when the sheet itself does. */
int mien_shell_limit_depth(MienShell *shell);

static inline int mien_shell_element_count(const MienShell *shell)
{
    return 3 * shell->layer_count * shell->sheet.topology->triangle_count;
}

/* Corner l · vertices + v is at level l of vertex v's fibre, so the sheet's vertices are the first corners. Three
 * numbers each. */
double *mien_shell_corners(const MienShell *shell, const double *thickness);

/* Triangle t's elements are the 3 · layers from number t · 3 · layers on. */
MienBody *mien_shell_body(const MienShell *shell);

/* The closed surface round the shell: the outer vertices and then the inner; the outer triangles, the inner, and then
 * the walls. */
MienTopology *mien_shell_hull(const MienShell *shell);
MienVec3 *mien_shell_hull_points(const MienShell *shell, const float *thickness);
