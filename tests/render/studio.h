/* What the tests of shading and of occlusion share: a renderer, and sheets to light. */
#pragma once

#include "core/render/constants.h"
#include "core/render/renderer.h"
#include "tests/render/fixtures.h"
#include "tests/support/support.h"

#define SIZE 128
#define CELLS 16

/* Half the side of the sheet, in millimetres. It fills the picture. */
#define HALF_SHEET 80.0f

static MienRenderer *renderer;

static inline MienImage *draw(const MienShot *shot)
{
    g_autoptr(GError) error = NULL;
    MienImage *picture = mien_renderer_draw(renderer, shot, &error);
    g_assert_no_error(error);
    return picture;
}

static inline MienImage *draw_with(MienShot *shot, MienSetting setting, int choice)
{
    mien_style_choose(&shot->style, setting, choice);
    return draw(shot);
}

static inline double light_at(const MienImage *picture, int x, int y, int channel)
{
    return pow(test_pixel(picture, x, y)[channel] / 255.0, 2.2);
}

typedef MienVec3 (*Form)(int piece, float u, float v);

/* Separate grids of `cells` by `cells` quads, each with the whole first tile as its UVs. */
static inline MienMesh *grids(int pieces, int cells, Form form)
{
    int side = cells + 1;
    g_autoptr(MienTopology) topology = mien_value_new(&mien_topology_type);
    topology->vertex_count = topology->uv_count = pieces * side * side;
    topology->face_count = pieces * cells * cells;
    topology->corner_count = 4 * topology->face_count;
    topology->face_starts = g_new0(int, topology->face_count + 1);
    topology->corner_vertices = g_new(int, topology->corner_count);
    topology->uvs = g_new(MienVec2, topology->uv_count);
    MienVec3 *points = g_new(MienVec3, topology->vertex_count);
    for (int vertex = 0, face = 0; vertex < topology->vertex_count; vertex++) {
        int column = vertex % side, row = vertex / side % side;
        MienVec2 uv = topology->uvs[vertex] = (MienVec2){(float)column / cells, (float)row / cells};
        points[vertex] = form(vertex / (side * side), uv.x, uv.y);
        if (column == cells || row == cells)
            continue;
        memcpy(topology->corner_vertices + topology->face_starts[face],
               (int[]){vertex, vertex + 1, vertex + side + 1, vertex + side}, 4 * sizeof(int));
        face++;
        topology->face_starts[face] = 4 * face;
    }
    topology->corner_uvs = g_memdup2(topology->corner_vertices, topology->corner_count * sizeof(int));
    mien_topology_finish(topology);
    return mien_mesh_new(topology, points);
}

/* A sheet, and a smaller one that hangs before its left side. */
static inline MienVec3 sheet_and_screen(int piece, float u, float v)
{
    if (piece == 0)
        return (MienVec3){HALF_SHEET * (2 * u - 1), HALF_SHEET * (2 * v - 1), 0};
    return (MienVec3){-20 - 30 * (1 - u), 40 * (2 * v - 1), 20};
}
