/* What goes into an actor, and the constants that come of it.
 * SPDX-License-Identifier: MIT */
#include "mien-actor.h"

#include "mien-shares.h"

#include <math.h>
#include <string.h>

#define CHANNELS 3
#define PACKING 4 /* components in an image */

static const MienFacePose at_rest = {{0, 0, 0, 1}, {0, 0, 0}};

/* Hands out memory piece by piece. With none to hand out, it only counts. */
typedef struct {
    unsigned char *memory;
    size_t used;
} Shelf;

static void *reserve(Shelf *shelf, size_t count, size_t each)
{
    void *piece = shelf->memory ? shelf->memory + shelf->used : NULL;
    shelf->used += (count * each + 15) / 16 * 16;
    return piece;
}

static size_t image_count(const MienFaceMap *map)
{
    return ((size_t)map->component_count + PACKING - 1) / PACKING;
}

static size_t lay_out(MienActor *actor, const MienFace *face, void *memory)
{
    Shelf shelf = {memory, 0};
    const MienFaceRig *rig = &face->rig;
    size_t most_items = 0;
    actor->shapes = reserve(&shelf, (size_t)rig->shape_count, sizeof(float));
    actor->joints = reserve(&shelf, (size_t)rig->joint_count, sizeof(MienFacePose));
    actor->diffuse = reserve(&shelf, (size_t)face->maps[MIEN_FACE_DIFFUSE].weight_count, sizeof(float));
    actor->targets = reserve(&shelf, (size_t)rig->shape_count + (size_t)rig->corrective_count, sizeof(float));
    actor->skinning = reserve(&shelf, (size_t)rig->joint_count, sizeof(MienMatrix));
    for (int i = 0; i < MIEN_FACE_MAPS; i++) {
        const MienFaceMap *map = &face->maps[i];
        size_t regions = (size_t)map->region_count, items = (size_t)map->item_count;
        actor->bases[i].size = regions > 0 ? (4 + regions * image_count(map) * CHANNELS * PACKING) * sizeof(float) : 0;
        actor->bases[i].floats = reserve(&shelf, actor->bases[i].size, 1);
        actor->bounds[i] = reserve(&shelf, regions * items, 1);
        most_items = items > most_items ? items : most_items;
    }
    actor->work = reserve(&shelf, 2 * most_items + mien_shares_work(most_items), sizeof(double));
    return shelf.used + 1;
}

size_t mien_actor_size(const MienFace *face)
{
    MienActor unused;
    return lay_out(&unused, face, NULL);
}

void mien_actor_start(MienActor *actor, const MienFace *face, void *memory)
{
    memset(actor, 0, sizeof *actor);
    memset(memory, 0, lay_out(actor, face, memory));
    actor->face = face;
    actor->head = at_rest;
    actor->frame = *face->frame_at_rest;
    for (int joint = 0; joint < face->rig.joint_count; joint++)
        actor->joints[joint] = at_rest;
    mien_actor_update(actor, 1);
}

typedef struct {
    size_t before, after;
    float along;
} Moment;

static Moment moment_at(const MienFaceTake *take, double seconds)
{
    size_t low = 0, high = (size_t)take->frame_count - 1;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(take->times[middle] <= seconds ? &low : &high) = middle;
    }
    double span = take->times[high] - take->times[low];
    return (Moment){low, high, span > 0 ? (float)fmin(fmax((seconds - take->times[low]) / span, 0), 1) : 0};
}

static void mix_rows(const float *table, size_t width, Moment moment, float *row)
{
    for (size_t i = 0; i < width; i++)
        row[i] = (1 - moment.along) * table[moment.before * width + i] + moment.along * table[moment.after * width + i];
}

/* The quaternion is left as long as it comes, since its matrix does not care. */
static MienFacePose mix_poses(const MienFacePose *a, const MienFacePose *b, float along)
{
    MienFacePose mixed;
    float alike = 0;
    for (int i = 0; i < 4; i++)
        alike += a->rotation[i] * b->rotation[i];
    for (int i = 0; i < 4; i++)
        mixed.rotation[i] = (1 - along) * a->rotation[i] + (alike < 0 ? -along : along) * b->rotation[i];
    for (int i = 0; i < 3; i++)
        mixed.offset[i] = (1 - along) * a->offset[i] + along * b->offset[i];
    return mixed;
}

int mien_actor_follow_take(MienActor *actor, double seconds)
{
    const MienFace *face = actor->face;
    const MienFaceTake *take = &face->take;
    if (take->frame_count == 0)
        return 0;
    Moment now = moment_at(take, seconds);
    size_t joint_count = (size_t)face->rig.joint_count;
    mix_rows(take->shapes, (size_t)face->rig.shape_count, now, actor->shapes);
    for (size_t joint = 0; take->joints && joint < joint_count; joint++)
        actor->joints[joint] = mix_poses(&take->joints[now.before * joint_count + joint],
                                         &take->joints[now.after * joint_count + joint], now.along);
    if (take->head)
        actor->head = mix_poses(&take->head[now.before], &take->head[now.after], now.along);
    actor->is_captured = take->diffuse != NULL;
    if (take->diffuse)
        mix_rows(take->diffuse, (size_t)face->maps[MIEN_FACE_DIFFUSE].weight_count, now, actor->diffuse);
    return 1;
}

void mien_actor_follow_row(MienActor *actor, const float *row)
{
    size_t shape_count = (size_t)actor->face->rig.shape_count;
    memcpy(actor->shapes, row, shape_count * sizeof *row);
    memcpy(actor->diffuse, row + shape_count, (size_t)actor->face->maps[MIEN_FACE_DIFFUSE].weight_count * sizeof *row);
    actor->is_captured = 1;
}

/* A combination is the product of its drivers. An in-between rises to 1 at its peak, and falls again. */
static float corrective_weight(const int32_t *drivers, const float *ramp, const float *shapes)
{
    float product = 1;
    for (int i = 0; i < MIEN_FACE_DRIVERS && drivers[i] >= 0; i++)
        product *= shapes[drivers[i]];
    if (drivers[1] >= 0)
        return product;
    float end = product < ramp[1] ? ramp[0] : ramp[2];
    return fminf(fmaxf((product - end) / (ramp[1] - end), 0), 1);
}

/* From [component][channel] to the shader's [image][channel][component of the image]. */
static void add_region(const MienFaceMap *map, const float *weights, float share, float *packed)
{
    for (int component = 0; component < map->component_count; component++, weights += CHANNELS)
        for (int channel = 0; channel < CHANNELS; channel++)
            packed[(component / PACKING * CHANNELS + channel) * PACKING + component % PACKING] +=
                share * weights[map->is_grey ? 0 : channel];
}

/* Each region shows the blend of scanned expressions that stretches it most as the shapes do. */
static const double *find_shares(MienActor *actor, int which, size_t region)
{
    const MienFaceMap *map = &actor->face->maps[which];
    size_t items = (size_t)map->item_count, shape_count = (size_t)actor->face->rig.shape_count;
    double *shares = actor->work, *pull = shares + items;
    for (size_t item = 0; item < items; item++) {
        pull[item] = 0;
        for (size_t shape = 0; shape < shape_count; shape++)
            pull[item] += map->shape_products[(region * items + item) * shape_count + shape] * actor->shapes[shape];
    }
    MienShares problem = {items, map->item_products + region * items * items, pull,
                          actor->bounds[which] + region * items};
    mien_shares_solve(&problem, pull + items, shares);
    return shares;
}

static void fill_basis(MienActor *actor, int which, float detail)
{
    const MienFaceMap *map = &actor->face->maps[which];
    float *block = actor->bases[which].floats;
    size_t length = (size_t)map->component_count * CHANNELS;
    memset(block, 0, actor->bases[which].size);
    memcpy(block, map->rectangle, 4 * sizeof *block);
    for (size_t region = 0; detail > 0 && region < (size_t)map->region_count; region++) {
        float *packed = block + 4 + region * image_count(map) * CHANNELS * PACKING;
        if (which == MIEN_FACE_DIFFUSE && actor->is_captured) {
            add_region(map, actor->diffuse + region * length, detail, packed);
            continue;
        }
        const double *shares = map->item_count > 0 ? find_shares(actor, which, region) : NULL;
        for (size_t item = 0; item < (size_t)map->item_count; item++)
            if (shares[item] > 0)
                add_region(map, map->items + item * (size_t)map->weight_count + region * length,
                           detail * (float)shares[item], packed);
    }
}

/* weights = constant + the sum over the keys of slopes * (the probes' distance from where the key has them) */
static void fill_shade(const MienActor *actor, const MienFaceShade *shade, float *weights)
{
    float points[MIEN_FACE_MOST_PROBES * 3];
    size_t length = 3 * (size_t)shade->probe_count, key_count = (size_t)shade->key_count;
    for (size_t probe = 0; probe < (size_t)shade->probe_count; probe++)
        mien_actor_point(actor, shade->probes[probe], points + 3 * probe);
    memcpy(weights, shade->slopes + key_count * MIEN_FACE_SHADE_TERMS, MIEN_FACE_SHADE_TERMS * sizeof *weights);
    for (size_t key = 0; key < key_count; key++) {
        float sum = 0;
        for (size_t i = 0; i < length; i++)
            sum += (points[i] - shade->keys[key * length + i]) * (points[i] - shade->keys[key * length + i]);
        for (size_t term = 0; term < MIEN_FACE_SHADE_TERMS; term++)
            weights[term] += shade->slopes[key * MIEN_FACE_SHADE_TERMS + term] * sqrtf(sum);
    }
}

static float sum_of_squares(const float *numbers, int count)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += numbers[i] * numbers[i];
    return sum;
}

static int is_pose(const MienFacePose *pose)
{
    return isnormal(sum_of_squares(pose->rotation, 4)) && isfinite(sum_of_squares(pose->offset, 3));
}

static const char *check_input(const MienActor *actor, float detail)
{
    const MienFace *face = actor->face;
    if (!(detail >= 0 && detail <= 1))
        return "the detail is not from 0 to 1";
    if (!isfinite(sum_of_squares(actor->shapes, face->rig.shape_count)) ||
        !isfinite(sum_of_squares(actor->diffuse, face->maps[MIEN_FACE_DIFFUSE].weight_count)))
        return "a weight is not a finite number";
    for (int joint = 0; joint < face->rig.joint_count; joint++)
        if (!is_pose(&actor->joints[joint]))
            return "a joint's pose is not finite, or its quaternion is zero";
    return is_pose(&actor->head) ? NULL : "the head's pose is not finite, or its quaternion is zero";
}

const char *mien_actor_update(MienActor *actor, float detail)
{
    const MienFace *face = actor->face;
    const MienFaceRig *rig = &face->rig;
    const char *fault = check_input(actor, detail);
    if (fault)
        return fault;
    memcpy(actor->targets, actor->shapes, (size_t)rig->shape_count * sizeof *actor->shapes);
    for (size_t i = 0; i < (size_t)rig->corrective_count; i++)
        actor->targets[(size_t)rig->shape_count + i] =
            corrective_weight(rig->drivers + i * MIEN_FACE_DRIVERS, rig->ramps + i * 3, actor->shapes);
    for (size_t joint = 0; joint < (size_t)rig->joint_count; joint++)
        actor->skinning[joint] = mien_pose_matrix(&actor->joints[joint], rig->pivots + 3 * joint);
    for (int map = 0; map < MIEN_FACE_MAPS; map++)
        if (actor->bases[map].size > 0)
            fill_basis(actor, map, detail);
    for (int shade = 0; shade < MIEN_FACE_SHADES; shade++)
        if (face->shades[shade].slopes)
            fill_shade(actor, &face->shades[shade], actor->frame.shade_weights[shade]);
    return NULL;
}
