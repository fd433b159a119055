/* Where an actor's vertices are, in its mesh and in the world.
 * SPDX-License-Identifier: MIT */
#include "mien-actor.h"

#include <math.h>
#include <string.h>

static float dot(const float *a, const float *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

MienMatrix mien_pose_matrix(const MienFacePose *pose, const float pivot[3])
{
    const float *q = pose->rotation;
    float x = q[0], y = q[1], z = q[2], w = q[3], s = 2 / (dot(q, q) + w * w);
    MienMatrix matrix = {{{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w), 0},
                          {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w), 0},
                          {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y), 0}}};
    for (int row = 0; row < 3; row++)
        matrix.rows[row][3] = pivot[row] - dot(matrix.rows[row], pivot) + pose->offset[row];
    return matrix;
}

static void skin(const MienActor *actor, size_t vertex, float *point)
{
    const MienFaceRig *rig = &actor->face->rig;
    const float before[3] = {point[0], point[1], point[2]};
    for (size_t i = vertex * MIEN_FACE_INFLUENCES; i < (vertex + 1) * MIEN_FACE_INFLUENCES; i++) {
        const MienMatrix *matrix = &actor->skinning[rig->skin_joints[i]];
        for (int row = 0; row < 3 && rig->skin_shares[i] != 0; row++)
            point[row] += rig->skin_shares[i] * (dot(matrix->rows[row], before) + matrix->rows[row][3] - before[row]);
    }
}

static void add_scaled(float *sum, const float *vector, float factor)
{
    for (int axis = 0; axis < 3; axis++)
        sum[axis] += factor * vector[axis];
}

int mien_actor_point(const MienActor *actor, int vertex, float point[3])
{
    const MienFaceRig *rig = &actor->face->rig;
    if (vertex < 0 || vertex >= rig->vertex_count)
        return 0;
    memcpy(point, rig->points + 3 * (size_t)vertex, 3 * sizeof *point);
    for (int target = 0; target < rig->shape_count + rig->corrective_count; target++) {
        int32_t low = rig->target_starts[target], end = rig->target_starts[target + 1], high = end;
        if (actor->targets[target] == 0)
            continue;
        while (low < high) {
            int32_t middle = low + (high - low) / 2;
            if (rig->target_vertices[middle] < vertex)
                low = middle + 1;
            else
                high = middle;
        }
        if (low < end && rig->target_vertices[low] == vertex)
            add_scaled(point, rig->target_offsets + 3 * (size_t)low, actor->targets[target]);
    }
    if (rig->joint_count > 0)
        skin(actor, (size_t)vertex, point);
    return 1;
}

static void normalise(float *vectors, size_t count)
{
    for (float *vector = vectors; vector < vectors + 3 * count; vector += 3) {
        float length = sqrtf(dot(vector, vector));
        for (int axis = 0; axis < 3 && length > 0; axis++)
            vector[axis] /= length;
    }
}

/* By whole polygons and their areas, so that the way a quad is split does not tilt its vertices' normals. */
static void find_normals(const MienFaceRig *rig, const float *points, float *normals)
{
    memset(normals, 0, 3 * (size_t)rig->vertex_count * sizeof *normals);
    for (int polygon = 0; polygon < rig->polygon_count; polygon++) {
        int32_t first = rig->polygon_starts[polygon], end = rig->polygon_starts[polygon + 1];
        float area[3] = {0, 0, 0};
        for (int32_t corner = first + 1; corner < end - 1; corner++) {
            const float *o = points + 3 * (size_t)rig->polygon_corners[first];
            const float *a = points + 3 * (size_t)rig->polygon_corners[corner];
            const float *b = points + 3 * (size_t)rig->polygon_corners[corner + 1];
            area[0] += (a[1] - o[1]) * (b[2] - o[2]) - (a[2] - o[2]) * (b[1] - o[1]);
            area[1] += (a[2] - o[2]) * (b[0] - o[0]) - (a[0] - o[0]) * (b[2] - o[2]);
            area[2] += (a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0]);
        }
        for (int32_t corner = first; corner < end; corner++)
            add_scaled(normals + 3 * (size_t)rig->polygon_corners[corner], area, 1);
    }
    normalise(normals, (size_t)rig->vertex_count);
}

static void weld_normals(const MienFaceRig *rig, float *normals)
{
    size_t count = (size_t)rig->vertex_count;
    for (size_t vertex = 0; vertex < count; vertex++)
        if ((size_t)rig->welds[vertex] != vertex)
            add_scaled(normals + 3 * (size_t)rig->welds[vertex], normals + 3 * vertex, 1);
    normalise(normals, count);
    for (size_t vertex = 0; vertex < count; vertex++)
        memmove(normals + 3 * vertex, normals + 3 * (size_t)rig->welds[vertex], 3 * sizeof *normals);
}

void mien_actor_pose(const MienActor *actor, float *points, float *normals)
{
    const MienFaceRig *rig = &actor->face->rig;
    memcpy(points, rig->points, 3 * (size_t)rig->vertex_count * sizeof *points);
    for (int target = 0; target < rig->shape_count + rig->corrective_count; target++) {
        float weight = actor->targets[target];
        for (int32_t i = rig->target_starts[target]; weight != 0 && i < rig->target_starts[target + 1]; i++)
            add_scaled(points + 3 * (size_t)rig->target_vertices[i], rig->target_offsets + 3 * (size_t)i, weight);
    }
    for (size_t vertex = 0; rig->joint_count > 0 && vertex < (size_t)rig->vertex_count; vertex++)
        skin(actor, vertex, points + 3 * vertex);
    if (normals)
        find_normals(rig, points, normals);
    if (normals && rig->welds)
        weld_normals(rig, normals);
}

MienMatrix mien_actor_to_world(const MienActor *actor, const MienMatrix *joint)
{
    static const float origin[3] = {0, 0, 0};
    MienMatrix head = mien_pose_matrix(&actor->head, origin), product;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++) {
            const float down[3] = {head.rows[0][column], head.rows[1][column], head.rows[2][column]};
            product.rows[row][column] = dot(joint->rows[row], down) + (column == 3 ? joint->rows[row][3] : 0);
        }
    return product;
}

static void apply_after(const float world[4][4], const MienMatrix *to_world, float mesh[4][4])
{
    for (int column = 0; column < 4; column++)
        for (int row = 0; row < 4; row++) {
            mesh[column][row] = column == 3 ? world[3][row] : 0;
            for (int i = 0; i < 3; i++)
                mesh[column][row] += world[i][row] * to_world->rows[i][column];
        }
}

/* By the transpose, which undoes a rotation. */
static void turn_back(const MienMatrix *to_world, const float *world, float factor, float *mesh)
{
    mesh[0] = mesh[1] = mesh[2] = 0;
    for (int row = 0; row < 3; row++)
        add_scaled(mesh, to_world->rows[row], factor * world[row]);
}

MienFaceView mien_face_view(const MienFaceView *world, const MienMatrix *to_world)
{
    MienFaceView view = *world;
    float scale = sqrtf(dot(to_world->rows[0], to_world->rows[0])), eye[3];
    apply_after(world->to_picture, to_world, view.to_picture);
    apply_after(world->to_shadow, to_world, view.to_shadow);
    for (int row = 0; row < 3; row++)
        eye[row] = world->eye[row] - to_world->rows[row][3];
    turn_back(to_world, eye, 1 / (scale * scale), view.eye);
    turn_back(to_world, world->up, 1 / scale, view.up);
    for (int light = 0; light < 4; light++)
        turn_back(to_world, world->light_directions[light], 1 / scale, view.light_directions[light]);
    return view;
}

float mien_face_detail(const MienFace *face, const MienFaceView *view)
{
    /* Clip space's w rises along the line of sight. */
    const float ahead[3] = {view->to_picture[0][3], view->to_picture[1][3], view->to_picture[2][3]};
    float depth = (dot(ahead, face->centre) + view->to_picture[3][3]) / sqrtf(dot(ahead, ahead));
    float pixels = depth > 0 ? view->focal_length / (depth * view->millimetres) : face->fading[1];
    float t = fminf(fmaxf((pixels - face->fading[0]) / (face->fading[1] - face->fading[0]), 0), 1);
    return t * t * (3 - 2 * t);
}
