/* What moves the mesh of a written FBX file: shapes, bones, and the take's curves for both. */
#include "core/base/transform.h"
#include "core/io/fbx/writer.h"
#include "core/io/rig/morph.h"

/* Linear, with the flags and the two packed tangent weights of a third that Autodesk's programs give such keyframes. */
#define LINEAR_FLAGS 0x6104
#define TANGENT_WEIGHTS 0x0d050d05

static gint64 tick_of(const MienSkeleton *skeleton, int frame)
{
    return llround(mien_skeleton_frame_number(skeleton, frame) / skeleton->rate * MIEN_FBX_TICKS_A_SECOND);
}

gint64 mien_fbx_last_tick(const MienSkeleton *skeleton)
{
    return skeleton->frame_count > 0 ? tick_of(skeleton, skeleton->frame_count - 1) : 0;
}

void mien_fbx_write_take(MienFbxWriter *writer)
{
    MienFbxOutput *output = writer->output;
    gint64 stack = mien_fbx_begin_object(output, MIEN_FBX_STACK, MIEN_FBX_TAKE, "AnimStack", "");
    mien_fbx_begin(output, "Properties70", "");
    mien_fbx_put(output, "P", "SSSSL", "LocalStop", "KTime", "Time", "", mien_fbx_last_tick(writer->skeleton));
    mien_fbx_put(output, "P", "SSSSL", "ReferenceStop", "KTime", "Time", "", mien_fbx_last_tick(writer->skeleton));
    mien_fbx_end(output);
    mien_fbx_end(output);
    writer->layer = mien_fbx_begin_object(output, MIEN_FBX_LAYER, "BaseLayer", "AnimLayer", "");
    mien_fbx_end(output);
    mien_fbx_connect(output, writer->layer, stack, NULL);
}

static gint64 write_curve(const MienFbxWriter *writer, const float *values)
{
    MienFbxOutput *output = writer->output;
    int count = writer->skeleton->frame_count;
    g_autofree gint64 *ticks = g_new(gint64, count);
    for (int frame = 0; frame < count; frame++)
        ticks[frame] = tick_of(writer->skeleton, frame);
    gint64 curve = mien_fbx_begin_object(output, MIEN_FBX_CURVE, "", "AnimCurve", "");
    mien_fbx_put(output, "Default", "D", (double)values[0]);
    mien_fbx_put(output, "KeyVer", "I", 4008);
    mien_fbx_put_list(output, "KeyTime", 'l', ticks, count);
    mien_fbx_put_list(output, "KeyValueFloat", 'f', values, count);
    mien_fbx_put_list(output, "KeyAttrFlags", 'i', &(int){LINEAR_FLAGS}, 1);
    mien_fbx_put_list(output, "KeyAttrDataFloat", 'f', (guint32[]){0, 0, TANGENT_WEIGHTS, 0}, 4);
    mien_fbx_put_list(output, "KeyAttrRefCount", 'i', &count, 1);
    mien_fbx_end(output);
    return curve;
}

/* `values` has all the frames of each of `parts` in turn. `parts` ends with NULL. */
static void animate(const MienFbxWriter *writer, gint64 owner, const char *property, const char *name,
                    const char *const *parts, const float *values)
{
    MienFbxOutput *output = writer->output;
    gsize count = writer->skeleton->frame_count;
    gint64 node = mien_fbx_begin_object(output, MIEN_FBX_CURVE_NODE, name, "AnimCurveNode", "");
    mien_fbx_begin(output, "Properties70", "");
    for (gsize i = 0; parts[i]; i++)
        mien_fbx_put(output, "P", "SSSSD", parts[i], "Number", "", "A", (double)values[i * count]);
    mien_fbx_end(output);
    mien_fbx_end(output);
    mien_fbx_connect(output, node, writer->layer, NULL);
    mien_fbx_connect(output, node, owner, property);
    for (gsize i = 0; parts[i]; i++)
        mien_fbx_connect(output, write_curve(writer, values + i * count), node, parts[i]);
}

static gint64 write_target(const MienFbxWriter *writer, int target)
{
    const MienRig *rig = (MienRig *)writer->asset->mesh;
    g_auto(MienMorph) morph = mien_morph(rig, target, writer->normals, writer->asset->nests_in_betweens);
    g_autofree MienVec3 *offsets = mien_morph_pick(&morph, morph.offsets),
                        *turns = mien_morph_pick(&morph, morph.turns);
    gint64 shape = mien_fbx_begin_object(writer->output, MIEN_FBX_GEOMETRY, mien_rig_target_name(rig, target),
                                         "Geometry", "Shape");
    mien_fbx_put(writer->output, "Version", "I", 100);
    mien_fbx_put_list(writer->output, "Indexes", 'i', morph.vertices, morph.count);
    mien_fbx_put_floats(writer->output, "Vertices", offsets, 3 * (gsize)morph.count, writer->centimetres);
    mien_fbx_put_floats(writer->output, "Normals", turns, 3 * (gsize)morph.count, 1);
    mien_fbx_end(writer->output);
    return shape;
}

static gint64 write_channel(const MienFbxWriter *writer, int target)
{
    MienFbxOutput *output = writer->output;
    const MienRig *rig = (MienRig *)writer->asset->mesh;
    g_autoptr(GArray) steps = mien_target_steps(rig, target);
    if (!writer->asset->nests_in_betweens)
        g_array_remove_range(steps, 0, steps->len - 1);
    g_autofree double *peaks = g_new(double, steps->len);
    for (guint i = 0; i < steps->len; i++)
        peaks[i] = i + 1 < steps->len ? 100.0 * mien_target_peak(rig, g_array_index(steps, int, i)) : 100;
    gint64 channel = mien_fbx_begin_object(output, MIEN_FBX_DEFORMER, mien_rig_target_name(rig, target), "SubDeformer",
                                           "BlendShapeChannel");
    mien_fbx_put(output, "Version", "I", 100);
    mien_fbx_begin(output, "Properties70", "");
    mien_fbx_put(output, "P", "SSSSD", "DeformPercent", "Number", "", "A", 0.0);
    mien_fbx_end(output);
    mien_fbx_put(output, "DeformPercent", "D", 0.0);
    mien_fbx_put_list(output, "FullWeights", 'd', peaks, steps->len);
    mien_fbx_end(output);
    for (guint i = 0; i < steps->len; i++)
        mien_fbx_connect(output, write_target(writer, g_array_index(steps, int, i)), channel, NULL);
    return channel;
}

void mien_fbx_write_shapes(const MienFbxWriter *writer)
{
    static const char *const parts[] = {"d|DeformPercent", NULL};
    const MienSkeleton *skeleton = writer->skeleton;
    gint64 deformer = mien_fbx_begin_object(writer->output, MIEN_FBX_DEFORMER, "shapes", "Deformer", "BlendShape");
    mien_fbx_put(writer->output, "Version", "I", 100);
    mien_fbx_end(writer->output);
    mien_fbx_connect(writer->output, deformer, writer->mesh, NULL);
    g_autofree float *percents = g_new(float, skeleton->frame_count);
    for (int target = 0; target < skeleton->target_count; target++) {
        if (writer->asset->nests_in_betweens && mien_target_is_in_between((MienRig *)writer->asset->mesh, target))
            continue;
        gint64 channel = write_channel(writer, target);
        mien_fbx_connect(writer->output, channel, deformer, NULL);
        for (int frame = 0; frame < skeleton->frame_count; frame++)
            percents[frame] = 100 * skeleton->weights[(gsize)frame * skeleton->target_count + target];
        if (skeleton->frame_count > 0)
            animate(writer, channel, "DeformPercent", "DeformPercent", parts, percents);
    }
}

/* Degrees about x, then y, then z. Of the angles that give this turn, it takes those nearest to what `degrees` holds.
 */
static void follow_angles(MienQuaternion rotation, double *degrees)
{
    MienTransform turn = mien_transform_from_quaternion(rotation, (MienVec3){0});
    double(*r)[3] = turn.rotation;
    /* z is found from x, so that the two make up for each other where y is near a right angle. */
    double x = atan2(r[2][1], r[2][2]), y = atan2(-r[2][0], hypot(r[0][0], r[1][0]));
    double z = atan2(sin(x) * r[0][2] - cos(x) * r[0][1], cos(x) * r[1][1] - sin(x) * r[1][2]);
    double choices[2][3] = {{x, y, z}, {x + G_PI, G_PI - y, z + G_PI}}, distances[2] = {0};
    for (int choice = 0; choice < 2; choice++)
        for (int axis = 0; axis < 3; axis++) {
            choices[choice][axis] = remainder(choices[choice][axis] * 180 / G_PI - degrees[axis], 360);
            distances[choice] += fabs(choices[choice][axis]);
        }
    for (int axis = 0; axis < 3; axis++)
        degrees[axis] += choices[distances[1] < distances[0]][axis];
}

static void animate_bone(const MienFbxWriter *writer, int bone, gint64 model)
{
    static const char *const parts[] = {"d|X", "d|Y", "d|Z", NULL};
    gsize count = writer->skeleton->frame_count;
    g_autofree float *places = g_new(float, 3 * count), *angles = g_new(float, 3 * count);
    double degrees[3] = {0};
    for (gsize frame = 0; frame < count; frame++) {
        MienJointPose pose = writer->skeleton->poses[frame * writer->skeleton->count + bone];
        follow_angles(pose.rotation, degrees);
        for (int axis = 0; axis < 3; axis++) {
            places[axis * count + frame] = (float)(((float *)&pose.offset)[axis] * writer->centimetres);
            angles[axis * count + frame] = (float)degrees[axis];
        }
    }
    animate(writer, model, "Lcl Translation", "T", parts, places);
    animate(writer, model, "Lcl Rotation", "R", parts, angles);
}

static gint64 write_bone(const MienFbxWriter *writer, int bone)
{
    MienFbxOutput *output = writer->output;
    const char *name = writer->skeleton->names[bone];
    gint64 attribute = mien_fbx_begin_object(output, MIEN_FBX_ATTRIBUTE, name, "NodeAttribute", "LimbNode");
    mien_fbx_put(output, "TypeFlags", "S", "Skeleton");
    mien_fbx_end(output);
    MienVec3 rest = mien_skeleton_rest(writer->skeleton, bone);
    gint64 model = mien_fbx_begin_object(output, MIEN_FBX_MODEL, name, "Model", "LimbNode");
    mien_fbx_put(output, "Version", "I", 232);
    mien_fbx_begin(output, "Properties70", "");
    mien_fbx_put(output, "P", "SSSSI", "InheritType", "enum", "", "", 1);
    mien_fbx_put(output, "P", "SSSSI", "DefaultAttributeIndex", "int", "Integer", "", 0);
    mien_fbx_put(output, "P", "SSSSDDD", "Lcl Translation", "Lcl Translation", "", "A", rest.x * writer->centimetres,
                 rest.y * writer->centimetres, rest.z * writer->centimetres);
    mien_fbx_put(output, "P", "SSSSDDD", "Lcl Rotation", "Lcl Rotation", "", "A", 0.0, 0.0, 0.0);
    mien_fbx_end(output);
    mien_fbx_put(output, "Shading", "C", TRUE);
    mien_fbx_put(output, "Culling", "S", "CullingOff");
    mien_fbx_end(output);
    mien_fbx_connect(output, attribute, model, NULL);
    if (mien_skeleton_moves(writer->skeleton, bone))
        animate_bone(writer, bone, model);
    return model;
}

static void put_move(MienFbxOutput *output, const char *name, MienVec3 offset, double factor)
{
    const double matrix[] = {
        1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, offset.x * factor, offset.y * factor, offset.z * factor, 1};
    mien_fbx_put_list(output, name, 'd', matrix, G_N_ELEMENTS(matrix));
}

static gint64 write_cluster(const MienFbxWriter *writer, int bone)
{
    MienFbxOutput *output = writer->output;
    const MienSkeleton *skeleton = writer->skeleton;
    int vertex_count = writer->asset->mesh->topology->vertex_count, count = 0;
    g_autofree int *vertices = g_new(int, vertex_count);
    g_autofree float *shares = g_new(float, vertex_count);
    for (int vertex = 0; vertex < vertex_count; vertex++)
        for (int slot = 0; slot < skeleton->most_bones; slot++)
            if (skeleton->bindings[vertex].bones[slot] == bone && skeleton->bindings[vertex].shares[slot] > 0) {
                vertices[count] = vertex;
                shares[count++] = skeleton->bindings[vertex].shares[slot];
            }
    gint64 cluster = mien_fbx_begin_object(output, MIEN_FBX_DEFORMER, skeleton->names[bone], "SubDeformer", "Cluster");
    mien_fbx_put(output, "Version", "I", 100);
    mien_fbx_put(output, "UserData", "SS", "", "");
    if (count > 0) {
        mien_fbx_put_list(output, "Indexes", 'i', vertices, count);
        mien_fbx_put_floats(output, "Weights", shares, count, 1);
    }
    put_move(output, "Transform", skeleton->pivots[bone], -writer->centimetres);
    put_move(output, "TransformLink", skeleton->pivots[bone], writer->centimetres);
    mien_fbx_end(output);
    return cluster;
}

static void write_bind_pose(const MienFbxWriter *writer, const gint64 *models)
{
    MienFbxOutput *output = writer->output;
    mien_fbx_begin_object(output, MIEN_FBX_POSE, "rest", "Pose", "BindPose");
    mien_fbx_put(output, "Type", "S", "BindPose");
    mien_fbx_put(output, "Version", "I", 100);
    mien_fbx_put(output, "NbPoseNodes", "I", writer->skeleton->count + 1);
    for (int bone = -1; bone < writer->skeleton->count; bone++) {
        mien_fbx_begin(output, "PoseNode", "");
        mien_fbx_put(output, "Node", "L", bone < 0 ? writer->model : models[bone]);
        put_move(output, "Matrix", writer->skeleton->pivots[MAX(bone, 0)], writer->centimetres);
        mien_fbx_end(output);
    }
    mien_fbx_end(output);
}

void mien_fbx_write_skin(const MienFbxWriter *writer)
{
    MienFbxOutput *output = writer->output;
    const MienSkeleton *skeleton = writer->skeleton;
    gint64 skin = mien_fbx_begin_object(output, MIEN_FBX_DEFORMER, "skin", "Deformer", "Skin");
    mien_fbx_put(output, "Version", "I", 101);
    mien_fbx_put(output, "Link_DeformAcuracy", "D", 50.0);
    mien_fbx_put(output, "SkinningType", "S", "Linear");
    mien_fbx_end(output);
    mien_fbx_connect(output, skin, writer->mesh, NULL);
    g_autofree gint64 *models = g_new0(gint64, skeleton->count);
    for (int bone = 0; bone < skeleton->count; bone++) {
        models[bone] = write_bone(writer, bone);
        mien_fbx_connect(output, models[bone], bone > 0 ? models[skeleton->parents[bone]] : 0, NULL);
        gint64 cluster = write_cluster(writer, bone);
        mien_fbx_connect(output, cluster, skin, NULL);
        mien_fbx_connect(output, models[bone], cluster, NULL);
    }
    write_bind_pose(writer, models);
}
