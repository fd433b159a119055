/* The arrays of runtime/mien-face.h. */
#include "core/game/exporting.h"

#include "core/io/json-file.h"
#include "runtime/mien-face.h"

#define POSE_FLOATS (sizeof(MienFacePose) / sizeof(float))

G_STATIC_ASSERT(sizeof(MienJointPose) == sizeof(MienFacePose) && sizeof(MienHeadPose) == sizeof(MienFacePose));
G_STATIC_ASSERT(MIEN_MOST_DRIVERS == MIEN_FACE_DRIVERS && MIEN_MOST_INFLUENCES == MIEN_FACE_INFLUENCES);
G_STATIC_ASSERT(MIEN_OCCLUSION_TERMS == MIEN_FACE_SHADE_TERMS && MIEN_MOST_PROBES <= MIEN_FACE_MOST_PROBES);
G_STATIC_ASSERT((int)MIEN_SKIN_MAP_COUNT == (int)MIEN_FACE_MAPS);

static void add_names(MienGameExport *export, JsonObject *object, const char *member, const char *array,
                      char *const *names, int count)
{
    json_object_set_array_member(object, member, mien_json_names(names, count));
    mien_packer_add_names(export->packer, array, names, count);
}

static void add_targets(MienPacker *packer, const MienRig *rig)
{
    int target_count = mien_rig_target_count(rig);
    g_autofree int *starts = g_new0(int, target_count + 1);
    g_autoptr(GArray) vertices = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GArray) offsets = g_array_new(FALSE, FALSE, sizeof(MienVec3));
    for (int target = 0; target < target_count; target++) {
        for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++) {
            MienVec3 offset = mien_rig_shape(rig, target)[vertex];
            if (offset.x != 0 || offset.y != 0 || offset.z != 0) {
                g_array_append_val(vertices, vertex);
                g_array_append_val(offsets, offset);
            }
        }
        starts[target + 1] = (int)vertices->len;
    }
    mien_packer_add(packer, "target_starts", MIEN_PACK_INT32, starts, target_count + 1, 1);
    mien_packer_add(packer, "target_vertices", MIEN_PACK_INT32, vertices->data, vertices->len, 1);
    mien_packer_add(packer, "target_offsets", MIEN_PACK_FLOAT32, offsets->data, offsets->len, 3);
}

static void add_correctives(MienPacker *packer, const MienRig *rig)
{
    g_autofree int *drivers = g_new(int, (rig->corrective_count * MIEN_MOST_DRIVERS));
    g_autofree MienVec3 *ramps = g_new0(MienVec3, rig->corrective_count);
    for (int i = 0; i < rig->corrective_count; i++) {
        const MienCorrective *corrective = &rig->correctives[i];
        for (int driver = 0; driver < MIEN_MOST_DRIVERS; driver++)
            drivers[i * MIEN_MOST_DRIVERS + driver] =
                driver < corrective->driver_count ? corrective->drivers[driver] : -1;
        if (corrective->driver_count == 1) {
            MienRange span = mien_rig_in_between_span(rig, i);
            ramps[i] = (MienVec3){span.low, corrective->peak, span.high};
        }
    }
    mien_packer_add(packer, "drivers", MIEN_PACK_INT32, drivers, rig->corrective_count, MIEN_MOST_DRIVERS);
    mien_packer_add(packer, "ramps", MIEN_PACK_FLOAT32, ramps, rig->corrective_count, 3);
}

static void add_skin(MienPacker *packer, const MienJoints *joints)
{
    gsize count = joints->vertex_count;
    g_autofree int *indices = g_new(int, (count * MIEN_MOST_INFLUENCES));
    g_autofree float *shares = g_new(float, (count * MIEN_MOST_INFLUENCES));
    for (gsize i = 0; i < count * MIEN_MOST_INFLUENCES; i++) {
        indices[i] = joints->influences[i / MIEN_MOST_INFLUENCES].joints[i % MIEN_MOST_INFLUENCES];
        shares[i] = joints->influences[i / MIEN_MOST_INFLUENCES].shares[i % MIEN_MOST_INFLUENCES];
    }
    mien_packer_add(packer, "pivots", MIEN_PACK_FLOAT32, joints->pivots, joints->count, 3);
    mien_packer_add(packer, "skin_joints", MIEN_PACK_INT32, indices, count, MIEN_MOST_INFLUENCES);
    mien_packer_add(packer, "skin_shares", MIEN_PACK_FLOAT32, shares, count, MIEN_MOST_INFLUENCES);
}

void mien_game_add_rig(MienGameExport *export)
{
    const MienRig *rig = export->performance->rig;
    const MienTopology *topology = rig->neutral.topology;
    const MienJoints *joints = mien_subject_joints(export->subject);
    const MienModel *model = export->shot.layers[0].model;
    MienPacker *packer = export->packer;
    mien_member_set_float(export->manifest, "millimetres", model->millimetres);
    json_object_set_int_member(export->manifest, "vertex_count", topology->vertex_count);
    mien_packer_begin(packer, "rig");
    add_names(export, export->manifest, "shapes", "shape_names", rig->shape_names, rig->shape_count);
    add_names(export, export->manifest, "correctives", "corrective_names", rig->corrective_names,
              rig->corrective_count);
    add_names(export, export->manifest, "joints", "joint_names", joints ? joints->names : NULL,
              joints ? joints->count : 0);
    mien_packer_add(packer, "points", MIEN_PACK_FLOAT32, rig->neutral.points, topology->vertex_count, 3);
    mien_packer_add(packer, "polygon_starts", MIEN_PACK_INT32, topology->face_starts, topology->face_count + 1, 1);
    mien_packer_add(packer, "polygon_corners", MIEN_PACK_INT32, topology->corner_vertices, topology->corner_count, 1);
    mien_packer_add(packer, "welds", MIEN_PACK_INT32, model->welds, topology->vertex_count, 1);
    add_targets(packer, rig);
    add_correctives(packer, rig);
    if (joints)
        add_skin(packer, joints);
}

void mien_game_add_maps(MienGameExport *export)
{
    MienPacker *packer = export->packer;
    JsonObject *maps = mien_member_add_object(export->manifest, "maps");
    for (MienSkinMap map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        const MienBasis *basis = export->performance->bases[map];
        const MienTextureDrive *drive = &export->performance->drives[map];
        if (!basis || basis->component_count == 0)
            continue;
        MienTileArea face = mien_basis_face(basis);
        JsonObject *listed = mien_member_add_object(maps, mien_face_map_names[map]);
        json_object_set_int_member(listed, "regions", basis->region_count);
        json_object_set_int_member(listed, "components", basis->component_count);
        json_object_set_int_member(listed, "images", MIEN_BASIS_IMAGE_COUNT(basis->component_count));
        json_object_set_array_member(
            listed, "rectangle", mien_json_floats((const float[]){face.left, face.top, face.width, face.height}, 4));
        const int layout[] = {basis->region_count, basis->component_count, basis->base->tiles[0].image->channels < 3};
        mien_packer_begin(packer, mien_face_map_names[map]);
        mien_packer_add(packer, "layout", MIEN_PACK_INT32, layout, 1, G_N_ELEMENTS(layout));
        mien_packer_add(packer, "rectangle", MIEN_PACK_FLOAT32, &face, 1, 4);
        if (!drive->item_products || !drive->shape_products)
            continue;
        gsize items = basis->item_count, rows = basis->region_count * items;
        add_names(export, listed, "expressions", "item_names", basis->item_names, basis->item_count);
        mien_packer_add(packer, "items", MIEN_PACK_FLOAT32, basis->weights, items, mien_basis_weight_count(basis));
        mien_packer_add(packer, "item_products", MIEN_PACK_FLOAT64, drive->item_products, rows, items);
        mien_packer_add(packer, "shape_products", MIEN_PACK_FLOAT64, drive->shape_products, rows,
                        export->performance->rig->shape_count);
    }
}

static void add_shade(MienPacker *packer, const char *group, const MienOcclusionDrive *drive)
{
    MienVec3 keys[MIEN_MOST_KEY_POSES * MIEN_MOST_PROBES];
    float slopes[MIEN_MOST_KEY_POSES + 1][MIEN_OCCLUSION_TERMS];
    for (int key = 0; key < drive->key_count; key++)
        memcpy(keys + key * drive->probe_count, drive->keys[key], drive->probe_count * sizeof *keys);
    memcpy(slopes, drive->slopes, sizeof drive->slopes);
    memcpy(slopes[drive->key_count], drive->constant, sizeof drive->constant);
    mien_packer_begin(packer, group);
    mien_packer_add(packer, "probes", MIEN_PACK_INT32, drive->probes, drive->probe_count, 1);
    mien_packer_add(packer, "keys", MIEN_PACK_FLOAT32, keys, drive->key_count, 3 * drive->probe_count);
    mien_packer_add(packer, "slopes", MIEN_PACK_FLOAT32, slopes, drive->key_count + 1, MIEN_OCCLUSION_TERMS);
}

void mien_game_add_shades(MienGameExport *export)
{
    const MienOcclusion *occlusion = export->shot.layers[0].occlusion;
    for (int shade = 0; occlusion && shade < MIEN_FACE_SHADES; shade++)
        add_shade(export->packer, mien_face_shade_names[shade],
                  shade == MIEN_FACE_MOUTH ? &occlusion->mouth_drive : &occlusion->eye_drives[shade]);
}

/* As the viewer turns it: about its own middle, from the way that it usually faces. Where it stood is the body's. */
static MienHeadPose head_at(const MienGameExport *export, int frame)
{
    MienLook look = MIEN_LOOK_DEFAULT;
    look.frame = frame;
    MienTransform stage = mien_subject_stage(export->subject), to_mesh = mien_transform_invert(&stage);
    g_auto(MienShot) shot = {0};
    mien_look_fill_shot(&look, export->subject, &stage, &shot);
    MienTransform turn = mien_transform_then(&shot.layers[0].placement, &to_mesh);
    return (MienHeadPose){mien_transform_quaternion(&turn), mien_transform_point(&turn, (MienVec3){0})};
}

void mien_game_add_take(MienGameExport *export)
{
    const MienPerformance *performance = export->performance;
    const MienTake *take = performance->take;
    const MienJoints *joints = take->joint_count > 0 ? mien_subject_joints(export->subject) : NULL;
    gsize count = take->frame_count, joint_count = joints ? joints->count : 0;
    g_autofree double *times = g_new(double, count);
    g_autofree MienHeadPose *head = take->head ? g_new(MienHeadPose, count) : NULL;
    g_autofree MienJointPose *poses = g_new(MienJointPose, (count * joint_count));
    for (int frame = 0; frame < take->frame_count; frame++) {
        times[frame] = take->times[frame] - take->times[0];
        if (head)
            head[frame] = head_at(export, frame);
        g_autofree MienJointPose *row = mien_take_pose_joints(take, frame, joints);
        if (row)
            memcpy(poses + frame * joint_count, row, joint_count * sizeof *row);
    }
    JsonObject *listed = mien_member_add_object(export->manifest, "take");
    json_object_set_int_member(listed, "frames", take->frame_count);
    mien_member_set_float(listed, "seconds", (float)times[count - 1]);
    MienPacker *packer = export->packer;
    mien_packer_begin(packer, "take");
    mien_packer_add(packer, "times", MIEN_PACK_FLOAT64, times, count, 1);
    mien_packer_add(packer, "shapes", MIEN_PACK_FLOAT32, take->weights, count, take->channel_count);
    mien_packer_add(packer, "joints", MIEN_PACK_FLOAT32, poses, count, joint_count * POSE_FLOATS);
    mien_packer_add(packer, "head", MIEN_PACK_FLOAT32, head, count, POSE_FLOATS);
    if (performance->basis)
        mien_packer_add(packer, "diffuse", MIEN_PACK_FLOAT32, performance->frame_weights, count,
                        mien_basis_weight_count(performance->basis));
}

static void list_transition(const MienMotion *motion, const MienPlayTransition *transition, JsonObject *listed)
{
    if (transition->from != MIEN_ANY_STATE)
        json_object_set_string_member(listed, "from", motion->state_names[transition->from]);
    json_object_set_string_member(listed, "to", motion->state_names[transition->to]);
    if (transition->trigger != MIEN_NO_TRIGGER)
        json_object_set_string_member(listed, "trigger", motion->trigger_names[transition->trigger]);
    mien_member_set_float(listed, "seconds", transition->seconds);
}

void mien_game_add_graph(MienGameExport *export)
{
    const MienMotion *motion = export->motion;
    MienPacker *packer = export->packer;
    JsonObject *listed = mien_member_add_object(export->manifest, "graph");
    mien_member_set_float(listed, "frame_rate", motion->frame_rate);
    json_object_set_string_member(listed, "start", motion->state_names[motion->start]);
    mien_packer_begin(packer, "graph");
    add_names(export, listed, "states", "state_names", motion->state_names, motion->state_count);
    add_names(export, listed, "triggers", "trigger_names", motion->trigger_names, motion->trigger_count);
    JsonArray *transitions = mien_member_ensure_array(listed, "transitions");
    for (int i = 0; i < motion->transition_count; i++)
        list_transition(motion, &motion->transitions[i], mien_element_add_object(transitions));
    mien_packer_add(packer, "frame_rate", MIEN_PACK_FLOAT32, &motion->frame_rate, 1, 1);
    mien_packer_add(packer, "start", MIEN_PACK_INT32, &motion->start, 1, 1);
    mien_packer_add(packer, "frames", MIEN_PACK_FLOAT32, motion->frames, motion->frame_count, motion->weight_count);
    mien_packer_add(packer, "gauge_scales", MIEN_PACK_FLOAT32, motion->gauge_scales, MIEN_GAUGE_COUNT,
                    motion->weight_count);
    mien_packer_add(packer, "gauge_limits", MIEN_PACK_FLOAT32, motion->gauge_limits, MIEN_GAUGE_COUNT, 1);
    mien_packer_add(packer, "states", MIEN_PACK_INT32, motion->states, motion->state_count,
                    sizeof *motion->states / sizeof(gint32));
    mien_packer_add(packer, "transitions", MIEN_PACK_INT32, motion->transitions, motion->transition_count,
                    sizeof *motion->transitions / sizeof(gint32));
}
