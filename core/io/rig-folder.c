#include "core/io/rig-folder.h"

#include "core/base/file.h"
#include "core/base/parallel.h"
#include "core/io/mesh/limits.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/mesh/obj.h"
#include "core/io/rig/facekit.h"
#include "core/io/rig/joints-json.h"
#include "core/io/rig/logic.h"
#include "core/io/side-file.h"

#define NEUTRAL "neutral"
#define SHAPES "shapes"
#define CORRECTIVES "correctives"
#define LOGIC "rig.json"
#define LOGIC_FORMAT "mien-rig"
#define LOGIC_VERSION 1

/* No expression doubles the length of a whole mesh's edges, or halves it; another vertex order or unit does. */
#define MOST_STRETCH 2.0

/* A toy of a few triangles can stretch by any amount. */
#define FEWEST_FACES_TO_JUDGE 100

gboolean mien_rig_folder_is_neutral(const char *path)
{
    g_autofree char *stem = mien_path_stem(path);
    return mien_mesh_file_is(path) && g_ascii_strcasecmp(stem, NEUTRAL) == 0;
}

static char *find_neutral(const char *folder, GError **error)
{
    g_auto(GStrv) names = mien_folder_list(folder, error);
    if (!names)
        return NULL;
    const char *found = NULL;
    for (int i = 0; names[i]; i++)
        if (mien_rig_folder_is_neutral(names[i]) && (!found || mien_path_has_suffix(names[i], ".obj")))
            found = names[i];
    char *path = found ? g_build_filename(folder, found, NULL) : mien_facekit_find(folder);
    if (!path)
        mien_fail_at(error, folder, 0,
                     _("there is no neutral.obj in it. A rig is a folder with neutral.obj and shapes/<name>.obj, or "
                       "a glTF or FBX file."));
    return path;
}

/* `folder` may be NULL. */
static gboolean add_files(GPtrArray *paths, const char *folder, gboolean (*accepts)(const char *name), GError **error)
{
    g_auto(GStrv) names = folder ? mien_folder_list(folder, error) : NULL;
    for (int i = 0; names && names[i]; i++)
        if (accepts(names[i]))
            g_ptr_array_add(paths, g_build_filename(folder, names[i], NULL));
    return names || !folder;
}

/* The file or folder of that name in the rig folder of a neutral, or NULL. */
static char *find_beside(const char *neutral_path, const char *name)
{
    g_autofree char *folder = g_path_get_dirname(neutral_path);
    gboolean is_in_folder = mien_rig_folder_is_neutral(neutral_path) || mien_facekit_is_neutral(neutral_path);
    return is_in_folder ? mien_folder_find(folder, name) : NULL;
}

GPtrArray *mien_rig_files(const char *path, GError **error)
{
    char *neutral = g_file_test(path, G_FILE_TEST_IS_DIR) ? find_neutral(path, error) : g_strdup(path);
    if (!neutral)
        return NULL;
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(paths, neutral);
    gboolean is_kit = mien_facekit_is_neutral(neutral);
    g_autofree char *shapes = is_kit ? g_path_get_dirname(neutral) : find_beside(neutral, SHAPES);
    return add_files(paths, shapes, is_kit ? mien_facekit_is_shape : mien_mesh_file_is, error) ? g_steal_pointer(&paths)
                                                                                               : NULL;
}

GPtrArray *mien_rig_logic_files(const char *neutral_path, GError **error)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    char *logic = find_beside(neutral_path, LOGIC);
    if (logic)
        g_ptr_array_add(paths, logic);
    g_autofree char *correctives = find_beside(neutral_path, CORRECTIVES);
    return add_files(paths, correctives, mien_mesh_file_is, error) ? g_steal_pointer(&paths) : NULL;
}

/* A loop over targets on all cores, which reports the error of the first shape that has one. */
typedef struct ShapeLoop ShapeLoop;
struct ShapeLoop {
    gboolean (*visit)(const ShapeLoop *loop, int shape, GError **error);
    const MienRig *rig;
    char *const *paths;
    MienProgress *progress;
    const MienDestination *destination;
    GError **errors;
};

static void visit_shape(int shape, int end, gpointer data)
{
    const ShapeLoop *loop = data;
    if (mien_progress_step(loop->progress, (double)shape / mien_rig_target_count(loop->rig), &loop->errors[shape]))
        loop->visit(loop, shape, &loop->errors[shape]);
}

static gboolean for_each_shape(ShapeLoop loop, GError **error)
{
    int count = mien_rig_target_count(loop.rig);
    g_autofree GError **errors = g_new0(GError *, count);
    loop.errors = errors;
    mien_parallel_for(count, 1, visit_shape, &loop);
    gboolean sound = TRUE;
    for (int shape = 0; shape < count; shape++)
        if (errors[shape]) {
            g_propagate_error(sound ? error : NULL, errors[shape]);
            sound = FALSE;
        }
    return sound;
}

static double edge_length(const MienTopology *topology, const MienVec3 *points)
{
    double length = 0;
    for (int i = 0; i < topology->triangle_count; i++)
        length += mien_distance(points[topology->triangles[i][0]], points[topology->triangles[i][1]]);
    return length;
}

static gboolean read_shape(const ShapeLoop *loop, int shape, GError **error)
{
    const char *path = loop->paths[shape];
    g_autoptr(MienScan) scan = mien_path_has_suffix(path, ".obj") ? mien_obj_read_geometry(path, error)
                                                                  : mien_mesh_file_read_scan(path, NULL, error);
    if (!scan)
        return FALSE;
    const MienMesh *neutral = &loop->rig->neutral;
    const MienTopology *topology = neutral->topology;
    if (scan->mesh.topology->vertex_count != topology->vertex_count)
        return mien_fail_at(error, path, 0,
                            _("it has %d vertices, but the neutral has %d. Export it again from the same mesh."),
                            scan->mesh.topology->vertex_count, topology->vertex_count);
    double stretch = edge_length(topology, scan->mesh.points) / edge_length(topology, neutral->points);
    if (topology->face_count >= FEWEST_FACES_TO_JUDGE && (stretch > MOST_STRETCH || stretch < 1 / MOST_STRETCH))
        return mien_fail_at(error, path, 0,
                            _("its vertices are in another order or unit than the neutral's. Export it again with the "
                              "same settings, keeping the vertex order."));
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        mien_rig_shape(loop->rig, shape)[vertex] = mien_subtract(scan->mesh.points[vertex], neutral->points[vertex]);
    return TRUE;
}

static char *shape_name(const char *path)
{
    g_autofree char *stem = mien_path_stem(path);
    return mien_name_unescape(stem);
}

/* The shapes that rig.json lists come first, in its order. */
static void order_paths(GPtrArray *paths, JsonArray *listed)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < paths->len; i++)
        g_ptr_array_add(names, shape_name(paths->pdata[i]));
    for (int i = 0, placed = 0; i < mien_element_count(listed); i++) {
        int at = mien_names_find((char **)names->pdata, (int)names->len, mien_element_text(listed, i, ""));
        if (at < placed)
            continue;
        g_ptr_array_insert(names, placed, g_ptr_array_steal_index(names, at));
        g_ptr_array_insert(paths, placed++, g_ptr_array_steal_index(paths, at));
    }
}

static gboolean names_corrective(JsonObject *logic, const char *path)
{
    g_autofree char *name = shape_name(path);
    JsonArray *entries = mien_member_array(logic, "correctives");
    for (int i = 0; i < mien_element_count(entries); i++)
        if (g_str_equal(mien_member_text(mien_element_object(entries, i), "name", ""), name))
            return TRUE;
    return FALSE;
}

/* rig.json, or an empty object. Adds the files of its correctives to `paths`. */
static JsonObject *read_logic(const char *neutral_path, GPtrArray *paths, MienProgress *progress, GError **error)
{
    g_autofree char *path = find_beside(neutral_path, LOGIC);
    g_autoptr(JsonObject) logic = path ? mien_json_read_object(path, error) : json_object_new();
    g_autoptr(GPtrArray) files = logic ? mien_rig_logic_files(neutral_path, error) : NULL;
    if (!files)
        return NULL;
    if (mien_member_number(logic, "version", 0) > LOGIC_VERSION &&
        g_str_equal(mien_member_text(logic, "format", ""), LOGIC_FORMAT)) {
        mien_fail_at(error, path, 0, _("a newer Mien wrote it. Update Mien."));
        return NULL;
    }
    order_paths(paths, mien_member_array(logic, "shapes"));
    for (guint i = path != NULL; i < files->len; i++) {
        g_autofree char *shown = g_filename_display_basename(files->pdata[i]);
        if (names_corrective(logic, files->pdata[i]))
            g_ptr_array_add(paths, g_strdup(files->pdata[i]));
        else
            mien_progress_warn(progress, _("The corrective %s is left out. Give it its drivers in rig.json."), shown);
    }
    return g_steal_pointer(&logic);
}

/* A rig with each file as a shape. */
static MienRig *read_shapes(const MienRig *neutral, const GPtrArray *paths, MienProgress *progress, GError **error)
{
    int count = (int)paths->len;
    char *const *shape_paths = (char **)paths->pdata;
    if (!mien_limit_check_shapes(count, neutral->neutral.topology->vertex_count, shape_paths[0], error))
        return NULL;
    g_auto(GStrv) names = g_new0(char *, count + 1);
    for (int shape = 0; shape < count; shape++) {
        names[shape] = shape_name(shape_paths[shape]);
        if (mien_names_find(names, shape, names[shape]) >= 0) {
            mien_fail_at(error, shape_paths[shape], 0, _("another file has the same name. Keep one of them."));
            return NULL;
        }
    }
    g_autoptr(MienRig) rig = mien_rig_new(&neutral->neutral, count, names);
    mien_rig_set_joints(rig, neutral->joints);
    mien_rig_set_textures(rig, neutral->textures, neutral->texture_count);
    return for_each_shape((ShapeLoop){read_shape, rig, shape_paths, progress}, error) ? g_steal_pointer(&rig) : NULL;
}

/* A corrective's file is the whole pose as it was sculpted. What the corrective adds is that, less its drivers and less
 * the simpler correctives that they call for. */
static void isolate_correctives(MienRig *rig)
{
    int vertex_count = rig->neutral.topology->vertex_count;
    g_autofree float *weights = g_new(float, mien_rig_target_count(rig));
    for (int driver_count = 1; driver_count <= MIEN_MOST_DRIVERS; driver_count++)
        for (int i = 0; i < rig->corrective_count; i++) {
            if (rig->correctives[i].driver_count != driver_count)
                continue;
            g_autofree float *pose = mien_rig_logic_full_pose(rig, i);
            mien_rig_target_weights(rig, pose, weights);
            MienVec3 *own = mien_rig_shape(rig, rig->shape_count + i);
            for (int other = 0; other < mien_rig_target_count(rig); other++)
                for (int v = 0; weights[other] != 0 && other != rig->shape_count + i && v < vertex_count; v++)
                    own[v] = mien_add_scaled(own[v], mien_rig_shape(rig, other)[v], -weights[other]);
        }
}

MienRig *mien_rig_read(const char *path, MienProgress *progress, GError **error)
{
    g_autoptr(GPtrArray) paths = mien_rig_files(path, error);
    g_autofree char *neutral_path = paths ? g_ptr_array_steal_index(paths, 0) : NULL;
    g_autoptr(JsonObject) logic = paths ? read_logic(neutral_path, paths, progress, error) : NULL;
    g_autoptr(MienRig) neutral = logic ? mien_mesh_file_read_rig(neutral_path, progress, error) : NULL;
    if (!neutral)
        return NULL;
    if (mien_facekit_is_neutral(neutral_path))
        mien_facekit_add_locators(&neutral->neutral);
    g_autofree char *logic_path = find_beside(neutral_path, LOGIC);
    if (!mien_joints_restore(neutral, logic, logic_path, error))
        return NULL;
    if (paths->len == 0)
        return g_steal_pointer(&neutral);
    g_autoptr(MienRig) flat = read_shapes(neutral, paths, progress, error);
    MienRig *rig = flat ? mien_rig_logic_apply(flat, logic, logic_path, error) : NULL;
    if (rig)
        isolate_correctives(rig);
    return rig;
}

static gboolean write_shape(const ShapeLoop *loop, int target, GError **error)
{
    const MienRig *rig = loop->rig;
    const MienTopology *topology = rig->neutral.topology;
    g_autoptr(MienMesh) mesh = mien_mesh_new(topology, mien_mesh_copy_points(&rig->neutral));
    gboolean is_shape = target < rig->shape_count;
    g_autofree float *pose = is_shape ? NULL : mien_rig_logic_full_pose(rig, target - rig->shape_count);
    if (pose)
        mien_rig_evaluate(rig, pose, mesh->points);
    for (int vertex = 0; is_shape && vertex < topology->vertex_count; vertex++)
        mesh->points[vertex] = mien_add(mesh->points[vertex], mien_rig_shape(rig, target)[vertex]);
    g_autofree char *stem = mien_name_escape(mien_rig_target_name(rig, target));
    g_autofree char *name = g_strconcat(is_shape ? SHAPES : CORRECTIVES, "/", stem, ".obj", NULL);
    const char *library = topology->material_count > 0 ? "../" NEUTRAL ".mtl" : NULL;
    return mien_destination_write(loop->destination, name, mien_obj_encode(mesh, library), error);
}

/* It is written even if it has little to say, or an earlier export's logic would outlive its rig. */
static GBytes *encode_logic(const MienRig *rig)
{
    g_autoptr(JsonObject) logic = json_object_new();
    json_object_set_string_member(logic, "format", LOGIC_FORMAT);
    json_object_set_int_member(logic, "version", LOGIC_VERSION);
    json_object_set_array_member(logic, "shapes", mien_json_names(rig->shape_names, rig->shape_count));
    mien_rig_logic_store(rig, logic);
    mien_joints_store(rig, logic);
    return mien_json_encode_object(logic);
}

gboolean mien_rig_folder_write(const MienRig *rig, const MienDestination *destination, GError **error)
{
    return mien_mesh_file_write(&rig->neutral, destination, NEUTRAL ".obj", error) &&
           for_each_shape((ShapeLoop){write_shape, rig, .destination = destination}, error) &&
           mien_destination_write(destination, LOGIC, encode_logic(rig), error);
}
