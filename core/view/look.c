#include "core/view/look.h"

#include "core/capture/footage.h"
#include "core/data/scan.h"
#include "core/mocap/matches.h"
#include "core/render/heat-tint.h"
#include "core/render/stage.h"

/* The colour of a wrap that is shown with its scan. */
static const MienVec3 wrap_blue = {0.42f, 0.62f, 0.88f};

const MienModeInfo mien_modes[MIEN_MODE_COUNT] = {
    [MIEN_MODE_SHEET] = {"2d", N_("2D")},
    [MIEN_MODE_SHADED] = {"shaded", N_("Shaded"), MIEN_WANT_OCCLUSION},
    [MIEN_MODE_TEXTURED] = {"textured", N_("Textured"), MIEN_WANT_COLOUR | MIEN_WANT_OCCLUSION},
    [MIEN_MODE_UNLIT] = {"unlit", N_("Unlit"), MIEN_WANT_COLOUR},
    [MIEN_MODE_CHECKER] = {"checker", N_("UV Checker")},
    [MIEN_MODE_HEAT] = {"heat", N_("Heat Map")},
    [MIEN_MODE_OVERLAY] = {"overlay", N_("Over Scan"), MIEN_WANT_SCAN},
    [MIEN_MODE_WIPE] = {"wipe", N_("Wipe"), MIEN_WANT_SCAN},
    [MIEN_MODE_NORMAL_MAP] = {"normal", N_("Normal Map")},
    [MIEN_MODE_OCCLUSION_MAP] = {"ao", N_("AO Map")},
};

MienMode mien_mode_for(const MienType *type)
{
    if (type == &mien_map_type || type == &mien_basis_type || type == &mien_footage_type)
        return MIEN_MODE_SHEET;
    if (mien_type_is(type, &mien_heat_map_type))
        return MIEN_MODE_HEAT;
    gboolean is_captured = type == &mien_clips_type || type == &mien_motion_type;
    return type == &mien_scan_type || type == &mien_performance_type || is_captured ? MIEN_MODE_TEXTURED
                                                                                    : MIEN_MODE_SHADED;
}

gboolean mien_mode_suits(MienMode mode, const MienSubject *subject, gboolean has_colours)
{
    const MienPiece *piece = subject->pieces[MIEN_ROLE_VALUE];
    const MienModel *model = mien_subject_model(subject);
    gboolean is_map = piece->sheet && !piece->model, is_wrap = mien_value_is(piece->value, &mien_wrap_type);
    gboolean takes_colours =
        is_wrap || (mien_subject_rig(subject) && !mien_subject_value(subject, &mien_performance_type));
    const MienPerformance *performance = mien_subject_value(subject, &mien_performance_type);
    switch (mode) {
    case MIEN_MODE_SHEET:
        return piece->sheet != NULL;
    case MIEN_MODE_SHADED:
        return !is_map;
    case MIEN_MODE_TEXTURED:
    case MIEN_MODE_UNLIT:
        return model && (is_map || model->has_colours || (model->part_count > 0 && model->parts[0].texture) ||
                         piece->texture || (has_colours && takes_colours));
    case MIEN_MODE_CHECKER:
        return model && !is_map && model->mesh->topology->corner_uvs;
    case MIEN_MODE_NORMAL_MAP:
        return performance && performance->bases[MIEN_SKIN_NORMAL];
    case MIEN_MODE_OCCLUSION_MAP:
        return performance && performance->bases[MIEN_SKIN_OCCLUSION];
    case MIEN_MODE_HEAT:
        return is_wrap || mien_value_is(piece->value, &mien_heat_map_type);
    default:
        return is_wrap;
    }
}

const MienPiece *mien_look_piece(const MienLook *look, const MienSubject *subject)
{
    return subject->pieces[look->neutral && subject->pieces[MIEN_ROLE_NEUTRAL] ? MIEN_ROLE_NEUTRAL : MIEN_ROLE_VALUE];
}

MienTransform mien_subject_stage(const MienSubject *subject)
{
    const MienModel *model = mien_subject_model(subject);
    const MienTake *take = mien_subject_take(subject);
    if (model)
        return model->stage;
    return take ? mien_stage_markers(take) : MIEN_TRANSFORM_IDENTITY;
}

float *mien_subject_weights(const MienSubject *subject, int frame)
{
    const MienRig *rig = mien_subject_rig(subject);
    const MienTake *take = mien_subject_take(subject);
    float *weights = g_new0(float, rig->shape_count);
    for (int shape = 0; take && shape < rig->shape_count; shape++) {
        int channel = mien_names_find(take->channel_names, take->channel_count, rig->shape_names[shape]);
        if (channel >= 0)
            weights[shape] = mien_take_weights(take, CLAMP(frame, 0, take->frame_count - 1))[channel];
    }
    return weights;
}

/* The mean of rotations spread through the take. */
static MienTransform resting_turn(const MienTake *take)
{
    enum { TRIED = 64 };
    MienVec3 axis = {0};
    float w = 0;
    for (gint64 i = 0; i < TRIED; i++) {
        MienQuaternion rotation = take->head[i * take->frame_count / TRIED].rotation;
        MienVec3 part = {rotation.x, rotation.y, rotation.z};
        /* q and −q are the same rotation. */
        float sign = mien_dot(axis, part) + w * rotation.w < 0 ? -1 : 1;
        axis = mien_add_scaled(axis, part, sign);
        w += sign * rotation.w;
    }
    float length = hypotf(mien_length(axis), w);
    return mien_transform_from_quaternion(
        (MienQuaternion){axis.x / length, axis.y / length, axis.z / length, w / length}, (MienVec3){0});
}

static MienTransform head_pose(const MienTake *take, int frame)
{
    return take->head ? mien_transform_from_quaternion(take->head[frame].rotation, take->head[frame].offset)
                      : MIEN_TRANSFORM_IDENTITY;
}

/* The head turns about the way that it usually faces, and the camera follows it, so that it never leaves the picture.
 */
static void move_head(const MienTake *take, int frame, MienLayer *layer)
{
    MienTransform rest = resting_turn(take), back = mien_transform_invert(&rest);
    MienTransform now = head_pose(take, frame), turn = mien_transform_then(&now, &back);
    MienTransform to_mesh = mien_transform_invert(&layer->placement);
    MienTransform moved = mien_transform_then(&turn, &layer->placement),
                  on_stage = mien_transform_then(&to_mesh, &moved);
    memset(on_stage.offset, 0, sizeof on_stage.offset);
    layer->placement = mien_transform_then(&layer->placement, &on_stage);
}

/* A solved take's markers move with the head already. A performance is the finished face, and shows none. */
static void add_markers(const MienLook *look, const MienSubject *subject, const MienTransform *stage, MienShot *shot)
{
    const MienMatches *matches = mien_subject_value(subject, &mien_matches_type);
    if (matches)
        mien_shot_set_markers(
            shot, &(MienTake){.marker_count = matches->places->count, .markers = matches->places->points}, 0, stage);
    const MienTake *take = mien_subject_value(subject, &mien_take_type);
    if (!take || take->frame_count == 0)
        return;
    int frame = CLAMP(look->frame, 0, take->frame_count - 1);
    MienTransform placement = *stage, head = head_pose(take, frame), back = mien_transform_invert(&head);
    if (shot->layer_count > 0)
        placement = mien_transform_then(&back, &shot->layers[0].placement);
    mien_shot_set_markers(shot, take, frame, &placement);
}

const MienJoints *mien_subject_joints(const MienSubject *subject)
{
    const MienRig *rig = mien_subject_rig(subject);
    const MienTake *take = mien_subject_take(subject);
    if (!rig)
        return NULL;
    /* A solved take brings the joints that it moves. */
    gboolean fits = take && take->joints && take->joints->vertex_count == rig->neutral.topology->vertex_count;
    return fits ? take->joints : rig->joints;
}

static void pose_joints(const MienLook *look, const MienSubject *subject, MienLayer *layer)
{
    const MienJoints *joints = mien_subject_joints(subject);
    const MienTake *take = mien_subject_take(subject);
    if (!joints || !(take || look->joint_poses))
        return;
    gsize size = joints->count * sizeof(MienJointPose);
    MienJointPose *poses = look->joint_poses
                               ? g_memdup2(look->joint_poses, size)
                               : mien_take_pose_joints(take, CLAMP(look->frame, 0, take->frame_count - 1), joints);
    layer->joints = mien_value_ref(joints);
    layer->joint_poses = g_bytes_new_take(poses, size);
}

static void add_bases(const MienLook *look, const MienPerformance *performance, const float *shape_weights,
                      MienLayer *layer)
{
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT && layer->shading != MIEN_SHADING_CLAY; map++) {
        if (!performance->bases[map])
            continue;
        int count = mien_basis_weight_count(performance->bases[map]);
        float *weights = g_new0(float, count);
        if (look->map_weights[map] && count > 0)
            memcpy(weights, look->map_weights[map], count * sizeof(float));
        else if (map == MIEN_SKIN_DIFFUSE && performance->frame_weights)
            memcpy(weights,
                   performance->frame_weights +
                       (gsize)CLAMP(look->frame, 0, performance->take->frame_count - 1) * count,
                   count * sizeof(float));
        else if (shape_weights && count > 0)
            mien_performance_map_weights(performance, map, shape_weights, weights);
        layer->bases[map] = mien_value_ref(performance->bases[map]);
        layer->map_weights[map] = g_bytes_new_take(weights, count * sizeof(float));
    }
}

static void pose_rig(const MienLook *look, const MienSubject *subject, MienLayer *layer)
{
    gsize size = mien_subject_rig(subject)->shape_count * sizeof(float);
    float *weights =
        look->shape_weights ? g_memdup2(look->shape_weights, size) : mien_subject_weights(subject, look->frame);
    layer->shape_weights = g_bytes_new_take(weights, size);
    pose_joints(look, subject, layer);
    const MienTake *take = mien_subject_take(subject);
    if (take && take->head && !look->head_still)
        move_head(take, CLAMP(look->frame, 0, take->frame_count - 1), layer);
    const MienPerformance *performance = mien_subject_value(subject, &mien_performance_type);
    if (performance)
        add_bases(look, performance, weights, layer);
}

static void add_scan(const MienLook *look, const MienModel *model, const MienWrap *wrap, MienShot *shot)
{
    MienLayer *wrapped = &shot->layers[0], *scan = mien_shot_add(shot, model);
    scan->placement = mien_transform_then(&wrap->from_scan, &wrapped->placement);
    if (look->mode == MIEN_MODE_WIPE) {
        wrapped->from = scan->to = look->wipe;
    } else {
        scan->shading = MIEN_SHADING_TEXTURED;
    }
    wrapped->clay = wrap_blue;
}

static void add_layers(const MienLook *look, const MienSubject *subject, const MienTransform *stage, MienShot *shot)
{
    static const MienShading shadings[MIEN_MODE_COUNT] = {[MIEN_MODE_TEXTURED] = MIEN_SHADING_TEXTURED,
                                                          [MIEN_MODE_UNLIT] = MIEN_SHADING_UNLIT,
                                                          [MIEN_MODE_CHECKER] = MIEN_SHADING_CHECKER,
                                                          [MIEN_MODE_NORMAL_MAP] = MIEN_SHADING_NORMAL_MAP,
                                                          [MIEN_MODE_OCCLUSION_MAP] = MIEN_SHADING_OCCLUSION_MAP};
    const MienPiece *piece = mien_look_piece(look, subject), *value = subject->pieces[MIEN_ROLE_VALUE];
    const MienPiece *colour = subject->pieces[MIEN_ROLE_COLOUR], *scan = subject->pieces[MIEN_ROLE_SCAN];
    const MienModel *model = piece->model ? piece->model : mien_subject_model(subject);
    if (!model)
        return;
    MienLayer *layer = mien_shot_add(shot, model);
    /* The neutral of a set of scans lies in a place of its own. */
    if (mien_models_alike(model, mien_subject_model(subject)))
        layer->placement = *stage;
    layer->shading = shadings[look->mode];
    layer->wireframe = look->wireframe;
    /* The neutral of a set of wraps borrows the item's, which is near enough for a glance. */
    if (shot->has_style && mien_models_alike(model, mien_subject_model(subject)))
        layer->occlusion = mien_value_ref(subject->occlusion);
    layer->colour = mien_value_ref(colour ? colour->texture : piece->texture);
    if (mien_subject_rig(subject) && model == mien_subject_model(subject))
        pose_rig(look, subject, layer);
    if (mien_value_is(piece->value, &mien_mask_type))
        layer->tint = mien_mask_tint(piece->value);
    if (look->mode == MIEN_MODE_HEAT && mien_value_is(piece->value, &mien_heat_map_type))
        layer->tint = mien_heat_map_tint(piece->value, mien_heat_map_shown_range(piece->value, look->heat_range_mm));
    if (!mien_value_is(piece->value, &mien_wrap_type))
        return;
    if (look->mode == MIEN_MODE_HEAT)
        layer->tint = mien_heat_tint(piece->value, look->heat_range_mm);
    else if (mien_modes[look->mode].wants & MIEN_WANT_SCAN && scan && piece == value)
        add_scan(look, scan->model, piece->value, shot);
}

gboolean mien_look_is_styled(const MienLook *look, const MienSubject *subject)
{
    return !look->is_plain && mien_modes[look->mode].wants & MIEN_WANT_OCCLUSION && mien_subject_model(subject) &&
           !mien_subject_value(subject, &mien_mask_type);
}

void mien_look_fill_shot(const MienLook *look, const MienSubject *subject, const MienTransform *stage, MienShot *shot)
{
    shot->has_style = mien_look_is_styled(look, subject);
    shot->style = look->style ? *look->style : mien_style_default();
    add_layers(look, subject, stage, shot);
    add_markers(look, subject, stage, shot);
}
