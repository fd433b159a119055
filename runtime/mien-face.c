/* SPDX-License-Identifier: MIT */
#include "mien-face.h"

#include <string.h>

#define MOST_REGIONS 8
#define MOST_COMPONENTS 256

/* How many 32-bit numbers a struct of them is. */
#define WORDS(type) ((int64_t)(sizeof(type) / sizeof(int32_t)))

const char *const mien_face_map_names[MIEN_FACE_MAPS] = {"diffuse", "normal", "occlusion"};
const char *const mien_face_shade_names[MIEN_FACE_SHADES] = {"first_eye", "second_eye", "mouth"};

/* Reads the arrays of one group, and remembers whether any had the wrong length. */
typedef struct {
    const MienPack *pack;
    const char *group;
    int is_sound;
} Reader;

static int32_t length_of(const Reader *reader, const char *name, MienPackType type)
{
    return mien_pack_find(reader->pack, reader->group, name, type).count;
}

static const void *read_optional(Reader *reader, const char *name, MienPackType type, int64_t rows, int64_t columns)
{
    MienPackArray array = mien_pack_find(reader->pack, reader->group, name, type);
    if (array.count > 0 && (columns < 1 || array.count % columns != 0 || array.count / columns != rows))
        reader->is_sound = 0;
    return array.data;
}

static const void *read_array(Reader *reader, const char *name, MienPackType type, int64_t rows, int64_t columns)
{
    const void *data = read_optional(reader, name, type, rows, columns);
    if (!data && rows != 0 && columns != 0)
        reader->is_sound = 0;
    return data;
}

/* Whole numbers from `least` up to, but not including, `end`. */
static const int32_t *read_indices(Reader *reader, const char *name, int64_t count, int32_t least, int32_t end)
{
    const int32_t *indices = read_array(reader, name, MIEN_PACK_INT32, count, 1);
    for (int64_t i = 0; reader->is_sound && i < count; i++)
        reader->is_sound = indices[i] >= least && indices[i] < end;
    return indices;
}

/* Where each of `count` runs starts in an array of `total`, and where the last ends. */
static const int32_t *read_starts(Reader *reader, const char *name, int64_t count, int32_t total)
{
    const int32_t *starts = read_array(reader, name, MIEN_PACK_INT32, count + 1, 1);
    reader->is_sound = reader->is_sound && count >= 0 && starts[0] == 0 && starts[count] == total;
    for (int64_t i = 0; reader->is_sound && i < count; i++)
        reader->is_sound = starts[i] <= starts[i + 1];
    return starts;
}

static void read_correctives(Reader *reader, MienFaceRig *rig)
{
    rig->corrective_count = length_of(reader, "ramps", MIEN_PACK_FLOAT32) / 3;
    rig->ramps = read_array(reader, "ramps", MIEN_PACK_FLOAT32, rig->corrective_count, 3);
    rig->drivers =
        read_indices(reader, "drivers", (int64_t)rig->corrective_count * MIEN_FACE_DRIVERS, -1, rig->shape_count);
    for (size_t i = 0; reader->is_sound && i < (size_t)rig->corrective_count; i++) {
        const int32_t *drivers = rig->drivers + i * MIEN_FACE_DRIVERS;
        const float *ramp = rig->ramps + i * 3;
        reader->is_sound = drivers[0] >= 0 && (drivers[1] >= 0 || (ramp[0] < ramp[1] && ramp[1] < ramp[2]));
    }
}

static int read_rig(const MienPack *pack, MienFaceRig *rig)
{
    Reader reader = {pack, "rig", 1};
    rig->vertex_count = length_of(&reader, "points", MIEN_PACK_FLOAT32) / 3;
    rig->points = read_array(&reader, "points", MIEN_PACK_FLOAT32, rig->vertex_count, 3);
    int32_t corners = length_of(&reader, "polygon_corners", MIEN_PACK_INT32);
    rig->polygon_count = length_of(&reader, "polygon_starts", MIEN_PACK_INT32) - 1;
    rig->polygon_starts = read_starts(&reader, "polygon_starts", rig->polygon_count, corners);
    rig->polygon_corners = read_indices(&reader, "polygon_corners", corners, 0, rig->vertex_count);

    rig->shape_names = mien_pack_names(pack, "rig", "shape_names");
    rig->shape_count = rig->shape_names.count;
    read_correctives(&reader, rig);
    int32_t moved = length_of(&reader, "target_vertices", MIEN_PACK_INT32);
    rig->target_starts =
        read_starts(&reader, "target_starts", (int64_t)rig->shape_count + rig->corrective_count, moved);
    rig->target_vertices = read_indices(&reader, "target_vertices", moved, 0, rig->vertex_count);
    rig->target_offsets = read_array(&reader, "target_offsets", MIEN_PACK_FLOAT32, moved, 3);

    rig->joint_names = mien_pack_names(pack, "rig", "joint_names");
    rig->joint_count = rig->joint_names.count;
    int64_t influences = rig->joint_count > 0 ? (int64_t)rig->vertex_count * MIEN_FACE_INFLUENCES : 0;
    rig->pivots = read_array(&reader, "pivots", MIEN_PACK_FLOAT32, rig->joint_count, 3);
    rig->skin_joints = read_indices(&reader, "skin_joints", influences, 0, rig->joint_count);
    rig->skin_shares = read_array(&reader, "skin_shares", MIEN_PACK_FLOAT32, influences, 1);
    if (length_of(&reader, "welds", MIEN_PACK_INT32) > 0)
        rig->welds = read_indices(&reader, "welds", rig->vertex_count, 0, rig->vertex_count);
    return reader.is_sound && rig->vertex_count > 0;
}

static int read_map(const MienFace *face, const char *group, MienFaceMap *map)
{
    Reader reader = {&face->pack, group, 1};
    const int32_t *layout = read_optional(&reader, "layout", MIEN_PACK_INT32, 1, 3);
    if (!layout || !reader.is_sound)
        return reader.is_sound;
    if (layout[0] < 1 || layout[0] > MOST_REGIONS || layout[1] < 1 || layout[1] > MOST_COMPONENTS)
        return 0;
    map->region_count = layout[0];
    map->component_count = layout[1];
    map->is_grey = layout[2];
    map->weight_count = 3 * map->region_count * map->component_count;
    map->rectangle = read_array(&reader, "rectangle", MIEN_PACK_FLOAT32, 1, 4);
    map->item_count = length_of(&reader, "items", MIEN_PACK_FLOAT32) / map->weight_count;
    map->items = read_array(&reader, "items", MIEN_PACK_FLOAT32, map->item_count, map->weight_count);
    int64_t rows = (int64_t)map->region_count * map->item_count;
    map->item_products = read_array(&reader, "item_products", MIEN_PACK_FLOAT64, rows, map->item_count);
    map->shape_products = read_array(&reader, "shape_products", MIEN_PACK_FLOAT64, rows, face->rig.shape_count);
    return reader.is_sound;
}

static int read_shade(const MienFace *face, const char *group, MienFaceShade *shade)
{
    Reader reader = {&face->pack, group, 1};
    int32_t rows = length_of(&reader, "slopes", MIEN_PACK_FLOAT32) / MIEN_FACE_SHADE_TERMS;
    shade->slopes = read_array(&reader, "slopes", MIEN_PACK_FLOAT32, rows, MIEN_FACE_SHADE_TERMS);
    shade->key_count = rows > 0 ? rows - 1 : 0;
    shade->probe_count = length_of(&reader, "probes", MIEN_PACK_INT32);
    shade->probes = read_indices(&reader, "probes", shade->probe_count, 0, face->rig.vertex_count);
    shade->keys = read_array(&reader, "keys", MIEN_PACK_FLOAT32, shade->key_count, 3 * (int64_t)shade->probe_count);
    return reader.is_sound && shade->probe_count <= MIEN_FACE_MOST_PROBES;
}

static int read_take(const MienFace *face, MienFaceTake *take)
{
    Reader reader = {&face->pack, "take", 1};
    int32_t count = take->frame_count = length_of(&reader, "times", MIEN_PACK_FLOAT64);
    take->times = read_array(&reader, "times", MIEN_PACK_FLOAT64, count, 1);
    take->shapes = read_array(&reader, "shapes", MIEN_PACK_FLOAT32, count, face->rig.shape_count);
    take->joints =
        read_optional(&reader, "joints", MIEN_PACK_FLOAT32, count, face->rig.joint_count * WORDS(MienFacePose));
    take->head = read_optional(&reader, "head", MIEN_PACK_FLOAT32, count, WORDS(MienFacePose));
    take->diffuse =
        read_optional(&reader, "diffuse", MIEN_PACK_FLOAT32, count, face->maps[MIEN_FACE_DIFFUSE].weight_count);
    for (int32_t frame = 1; reader.is_sound && frame < count; frame++)
        reader.is_sound = take->times[frame] >= take->times[frame - 1];
    return reader.is_sound;
}

static const char *read_graph(MienFace *face)
{
    Reader reader = {&face->pack, "graph", 1};
    MienPlayGraph *graph = &face->graph;
    face->state_names = mien_pack_names(&face->pack, "graph", "state_names");
    face->trigger_names = mien_pack_names(&face->pack, "graph", "trigger_names");
    if (face->state_names.count == 0)
        return NULL;
    int64_t width = (int64_t)face->rig.shape_count + face->maps[MIEN_FACE_DIFFUSE].weight_count;
    const float *rate = read_array(&reader, "frame_rate", MIEN_PACK_FLOAT32, 1, 1);
    const int32_t *start = read_array(&reader, "start", MIEN_PACK_INT32, 1, 1);
    graph->state_count = face->state_names.count;
    graph->trigger_count = face->trigger_names.count;
    graph->frame_count = width > 0 ? (int32_t)(length_of(&reader, "frames", MIEN_PACK_FLOAT32) / width) : 0;
    graph->gauge_count = length_of(&reader, "gauge_limits", MIEN_PACK_FLOAT32);
    graph->transition_count = (int32_t)(length_of(&reader, "transitions", MIEN_PACK_INT32) / WORDS(MienPlayTransition));
    graph->frames = read_array(&reader, "frames", MIEN_PACK_FLOAT32, graph->frame_count, width);
    graph->gauge_scales = read_array(&reader, "gauge_scales", MIEN_PACK_FLOAT32, graph->gauge_count, width);
    graph->gauge_limits = read_array(&reader, "gauge_limits", MIEN_PACK_FLOAT32, graph->gauge_count, 1);
    graph->states = read_array(&reader, "states", MIEN_PACK_INT32, graph->state_count, WORDS(MienPlayState));
    graph->transitions =
        read_array(&reader, "transitions", MIEN_PACK_INT32, graph->transition_count, WORDS(MienPlayTransition));
    if (!reader.is_sound || graph->frame_count == 0)
        return "the motion graph's arrays do not fit together";
    graph->weight_count = (int32_t)width;
    graph->frame_rate = *rate;
    graph->start = *start;
    return mien_play_graph_check(graph);
}

static const char *read_face(MienFace *face)
{
    Reader reader = {&face->pack, "draw", 1};
    if (!read_rig(&face->pack, &face->rig))
        return "the rig's arrays do not fit together";
    for (int map = 0; map < MIEN_FACE_MAPS; map++)
        if (!read_map(face, mien_face_map_names[map], &face->maps[map]))
            return "the textures' arrays do not fit together";
    face->frame_at_rest = read_array(&reader, "frame", MIEN_PACK_FLOAT32, 1, WORDS(MienFaceFrameBlock));
    face->centre = read_array(&reader, "centre", MIEN_PACK_FLOAT32, 1, 3);
    face->fading = read_array(&reader, "fading", MIEN_PACK_FLOAT32, 1, 2);
    if (!reader.is_sound)
        return "an array for drawing is missing";
    for (int shade = 0; shade < MIEN_FACE_SHADES; shade++)
        if (!read_shade(face, mien_face_shade_names[shade], &face->shades[shade]))
            return "the arrays of the eyes' and the mouth's shade do not fit together";
    return read_take(face, &face->take) ? read_graph(face) : "the take's arrays do not fit together";
}

const char *mien_face_open(MienFace *face, const void *bytes, size_t size)
{
    memset(face, 0, sizeof *face);
    const char *fault = mien_pack_open(&face->pack, bytes, size);
    if (!fault)
        fault = read_face(face);
    if (fault)
        memset(face, 0, sizeof *face);
    return fault;
}
