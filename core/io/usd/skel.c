#include "core/io/usd/skel.h"

#include "core/io/rig/logic.h"
#include "core/io/rig/morph.h"

/* The targets that are blend shapes of their own, as ints. In-betweens go inside their shapes. */
static GArray *list_channels(const MienRig *rig, const MienSkeleton *skeleton)
{
    GArray *channels = g_array_new(FALSE, FALSE, sizeof(int));
    for (int target = 0; target < skeleton->target_count; target++)
        if (!mien_target_is_in_between(rig, target))
            g_array_append_val(channels, target);
    return channels;
}

static void append_channel_names(GString *line, const MienRig *rig, const GArray *channels)
{
    g_autofree const char **names = g_new(const char *, channels->len);
    for (guint i = 0; i < channels->len; i++)
        names[i] = mien_rig_target_name(rig, g_array_index(channels, int, i));
    mien_usda_strings(line, (char **)names, (int)channels->len);
}

/* USD gives the tree of bones by their paths. */
static GStrv bone_paths(const MienSkeleton *skeleton)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    GStrv paths = g_new0(char *, skeleton->count + 1);
    for (int bone = 0; bone < skeleton->count; bone++) {
        const char *name = mien_usda_add_name(names, skeleton->names[bone]);
        paths[bone] = bone == 0 ? g_strdup(name) : g_strconcat(paths[skeleton->parents[bone]], "/", name, NULL);
    }
    return paths;
}

static void append_move(GString *line, MienVec3 offset)
{
    g_string_append(line, "((1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), ");
    g_string_append_c(mien_usda_tuple(line, (float[]){offset.x, offset.y, offset.z, 1}, 4), ')');
}

static void write_matrices(MienUsda *usda, const MienSkeleton *skeleton, gboolean is_within_parent)
{
    GString *line = mien_usda_line(usda, "uniform matrix4d[] %sTransforms = [", is_within_parent ? "rest" : "bind");
    for (int bone = 0; bone < skeleton->count; bone++)
        append_move(g_string_append(line, bone > 0 ? ", " : ""),
                    is_within_parent ? mien_skeleton_rest(skeleton, bone) : skeleton->pivots[bone]);
    g_string_append_c(line, ']');
}

static void write_sample(MienUsda *usda, const MienSkeleton *skeleton, int frame, const float *floats, gsize count,
                         int width)
{
    GString *line = mien_usda_number(mien_usda_line(usda, "%s", ""), mien_skeleton_frame_number(skeleton, frame));
    g_string_append_c(mien_usda_floats(g_string_append(line, ": "), floats, count, width), ',');
}

static void write_poses(MienUsda *usda, const MienSkeleton *skeleton, gboolean of_rotations)
{
    int width = of_rotations ? 4 : 3;
    g_autofree float *floats = g_new(float, ((gsize)width * skeleton->count));
    mien_usda_begin(usda, "%s.timeSamples =", of_rotations ? "quatf[] rotations" : "float3[] translations");
    for (int frame = 0; frame < skeleton->frame_count; frame++) {
        for (gsize bone = 0; bone < (gsize)skeleton->count; bone++) {
            MienJointPose pose = skeleton->poses[(gsize)frame * skeleton->count + bone];
            const float real_first[] = {pose.rotation.w, pose.rotation.x, pose.rotation.y, pose.rotation.z};
            memcpy(floats + bone * width, of_rotations ? real_first : (float *)&pose.offset, width * sizeof(float));
        }
        write_sample(usda, skeleton, frame, floats, skeleton->count, width);
    }
    mien_usda_end(usda);
}

static void write_weights(MienUsda *usda, const MienRig *rig, const MienSkeleton *skeleton)
{
    g_autoptr(GArray) channels = list_channels(rig, skeleton);
    append_channel_names(mien_usda_line(usda, "uniform token[] blendShapes = "), rig, channels);
    g_autofree float *weights = g_new0(float, channels->len);
    mien_usda_floats(mien_usda_line(usda, "float[] blendShapeWeights = "), weights, channels->len, 1);
    if (skeleton->frame_count == 0)
        return;
    mien_usda_begin(usda, "float[] blendShapeWeights.timeSamples =");
    for (int frame = 0; frame < skeleton->frame_count; frame++) {
        for (guint i = 0; i < channels->len; i++)
            weights[i] = skeleton->weights[(gsize)frame * skeleton->target_count + g_array_index(channels, int, i)];
        write_sample(usda, skeleton, frame, weights, channels->len, 1);
    }
    mien_usda_end(usda);
}

void mien_usd_write_skeleton(MienUsda *usda, const MienMesh *mesh, const MienSkeleton *skeleton)
{
    g_auto(GStrv) paths = bone_paths(skeleton);
    mien_usda_begin(usda, "def Skeleton \"skeleton\" (prepend apiSchemas = [\"SkelBindingAPI\"])");
    mien_usda_strings(mien_usda_line(usda, "uniform token[] joints = "), paths, skeleton->count);
    mien_usda_strings(mien_usda_line(usda, "uniform token[] jointNames = "), skeleton->names, skeleton->count);
    write_matrices(usda, skeleton, FALSE);
    write_matrices(usda, skeleton, TRUE);
    mien_usda_line(usda, "rel skel:animationSource = <" MIEN_USD_SKELETON "/take>");
    mien_usda_begin(usda, "def SkelAnimation \"take\"");
    if (skeleton->target_count > 0)
        write_weights(usda, (const MienRig *)mesh, skeleton);
    if (skeleton->frame_count > 0) {
        mien_usda_strings(mien_usda_line(usda, "uniform token[] joints = "), paths, skeleton->count);
        write_poses(usda, skeleton, FALSE);
        write_poses(usda, skeleton, TRUE);
        GString *line = mien_usda_line(usda, "half3[] scales = [");
        for (int bone = 0; bone < skeleton->count; bone++)
            g_string_append(line, bone + 1 < skeleton->count ? "(1, 1, 1), " : "(1, 1, 1)]");
    }
    mien_usda_end(usda);
    mien_usda_end(usda);
}

static void write_layout(MienUsda *usda, int width)
{
    g_string_append(usda->text, " (");
    mien_usda_line(usda, "    elementSize = %d", width);
    mien_usda_line(usda, "    interpolation = \"vertex\"");
    mien_usda_line(usda, ")");
}

static void write_skin(MienUsda *usda, const MienSkeleton *skeleton, gsize vertex_count)
{
    int width = skeleton->most_bones;
    g_autofree int *bones = g_new(int, (vertex_count * width));
    g_autofree float *shares = g_new(float, (vertex_count * width));
    for (gsize vertex = 0; vertex < vertex_count; vertex++) {
        memcpy(bones + vertex * width, skeleton->bindings[vertex].bones, width * sizeof *bones);
        memcpy(shares + vertex * width, skeleton->bindings[vertex].shares, width * sizeof *shares);
    }
    mien_usda_line(usda, "rel skel:skeleton = <" MIEN_USD_SKELETON ">");
    append_move(mien_usda_line(usda, "matrix4d primvars:skel:geomBindTransform = "), (MienVec3){0});
    mien_usda_integers(mien_usda_line(usda, "int[] primvars:skel:jointIndices = "), bones, vertex_count * width);
    write_layout(usda, width);
    mien_usda_floats(mien_usda_line(usda, "float[] primvars:skel:jointWeights = "), shares, vertex_count * width, 1);
    write_layout(usda, width);
}

static void append_picked(GString *line, const MienMorph *places, const MienVec3 *values)
{
    g_autofree MienVec3 *picked = mien_morph_pick(places, values);
    mien_usda_floats(line, picked, places->count, 3);
}

/* A shape and its in-betweens share one list of the vertices that any of them touches. */
static void write_blend_shape(MienUsda *usda, const MienRig *rig, int target, const MienVec3 *normals)
{
    g_autoptr(GArray) steps = mien_target_steps(rig, target);
    int vertex_count = rig->neutral.topology->vertex_count;
    g_autofree MienMorph *morphs = g_new(MienMorph, steps->len);
    g_autofree guint8 *is_touched = g_new0(guint8, vertex_count);
    for (guint i = 0; i < steps->len; i++) {
        morphs[i] = mien_morph(rig, g_array_index(steps, int, i), normals, TRUE);
        for (int j = 0; j < morphs[i].count; j++)
            is_touched[morphs[i].vertices[j]] = TRUE;
    }
    g_auto(MienMorph) all = {.vertices = g_new(int, vertex_count)};
    for (int vertex = 0; vertex < vertex_count; vertex++)
        if (is_touched[vertex])
            all.vertices[all.count++] = vertex;
    mien_usda_integers(mien_usda_line(usda, "uniform int[] pointIndices = "), all.vertices, all.count);
    append_picked(mien_usda_line(usda, "uniform vector3f[] offsets = "), &all, morphs[steps->len - 1].offsets);
    append_picked(mien_usda_line(usda, "uniform vector3f[] normalOffsets = "), &all, morphs[steps->len - 1].turns);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i + 1 < steps->len; i++) {
        int step = g_array_index(steps, int, i);
        const char *name = mien_usda_add_name(names, mien_rig_target_name(rig, step));
        append_picked(mien_usda_line(usda, "uniform point3f[] inbetweens:%s = ", name), &all, morphs[i].offsets);
        mien_usda_tuple(g_string_append(usda->text, " (weight = "), &(float){mien_target_peak(rig, step)}, 1);
        g_string_append_c(usda->text, ')');
        append_picked(mien_usda_line(usda, "uniform vector3f[] inbetweens:%s:normalOffsets = ", name), &all,
                      morphs[i].turns);
    }
    for (guint i = 0; i < steps->len; i++)
        mien_morph_clear(&morphs[i]);
}

static void write_logic(MienUsda *usda, const MienRig *rig)
{
    g_autoptr(JsonObject) logic = json_object_new();
    mien_rig_logic_store(rig, logic);
    g_autoptr(GBytes) bytes = mien_json_encode_object(logic);
    g_autofree char *text = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    if (json_object_get_size(logic) > 0)
        mien_usda_string(mien_usda_line(usda, "custom uniform string mien:logic = "), g_strdelimit(text, "\n", ' '));
}

void mien_usd_write_binding(MienUsda *usda, const MienMesh *mesh, const MienSkeleton *skeleton, const MienVec3 *normals,
                            GPtrArray *names)
{
    write_skin(usda, skeleton, mesh->topology->vertex_count);
    if (skeleton->target_count == 0)
        return;
    const MienRig *rig = (const MienRig *)mesh;
    write_logic(usda, rig);
    g_autoptr(GArray) channels = list_channels(rig, skeleton);
    append_channel_names(mien_usda_line(usda, "uniform token[] skel:blendShapes = "), rig, channels);
    guint first = names->len;
    GString *line = mien_usda_line(usda, "rel skel:blendShapeTargets = [");
    for (guint i = 0; i < channels->len; i++)
        g_string_append_printf(line, "<" MIEN_USD_MESH "/%s>%s",
                               mien_usda_add_name(names, mien_rig_target_name(rig, g_array_index(channels, int, i))),
                               i + 1 < channels->len ? ", " : "]");
    for (guint i = 0; i < channels->len; i++) {
        mien_usda_begin(usda, "def BlendShape \"%s\"", (char *)names->pdata[first + i]);
        write_blend_shape(usda, rig, g_array_index(channels, int, i), normals);
        mien_usda_end(usda);
    }
}
