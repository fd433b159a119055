#include "core/io/rig-folder.h"

#include "core/base/file.h"
#include "core/base/parallel.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/mesh/obj.h"
#include "core/io/side-file.h"
#include "core/io/text.h"

#define NEUTRAL "neutral"
#define SHAPES "shapes"

/* No expression doubles the length of a whole mesh's edges, or halves it; another vertex order or unit does. */
#define MOST_STRETCH 2.0

/* A toy of a few triangles can stretch by any amount. */
#define FEWEST_FACES_TO_JUDGE 100

static gboolean is_neutral(const char *path)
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
        if (is_neutral(names[i]) && (!found || mien_path_has_suffix(names[i], ".obj")))
            found = names[i];
    if (!found)
        mien_fail_at(error, folder, 0,
                     _("there is no neutral.obj in it. A rig is a folder with neutral.obj and shapes/<name>.obj, or "
                       "a glTF or FBX file."));
    return found ? g_build_filename(folder, found, NULL) : NULL;
}

GPtrArray *mien_rig_files(const char *path, GError **error)
{
    char *neutral = g_file_test(path, G_FILE_TEST_IS_DIR) ? find_neutral(path, error) : g_strdup(path);
    if (!neutral)
        return NULL;
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(paths, neutral);
    g_autofree char *folder = g_path_get_dirname(neutral);
    g_autofree char *shapes = is_neutral(neutral) ? mien_folder_find(folder, SHAPES) : NULL;
    g_auto(GStrv) names = shapes ? mien_folder_list(shapes, error) : NULL;
    if (shapes && !names)
        return NULL;
    for (int i = 0; names && names[i]; i++)
        if (mien_mesh_file_is(names[i]))
            g_ptr_array_add(paths, g_build_filename(shapes, names[i], NULL));
    return g_steal_pointer(&paths);
}

/* A loop over shapes on all cores, which reports the error of the first shape that has one. */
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
    if (mien_progress_step(loop->progress, (double)shape / loop->rig->shape_count, &loop->errors[shape]))
        loop->visit(loop, shape, &loop->errors[shape]);
}

static gboolean for_each_shape(ShapeLoop loop, GError **error)
{
    g_autofree GError **errors = g_new0(GError *, loop.rig->shape_count);
    loop.errors = errors;
    mien_parallel_for(loop.rig->shape_count, 1, visit_shape, &loop);
    gboolean sound = TRUE;
    for (int shape = 0; shape < loop.rig->shape_count; shape++)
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

MienRig *mien_rig_read(const char *path, MienProgress *progress, GError **error)
{
    g_autoptr(GPtrArray) paths = mien_rig_files(path, error);
    g_autoptr(MienRig) neutral = paths ? mien_mesh_file_read_rig(paths->pdata[0], progress, error) : NULL;
    if (!neutral || paths->len == 1)
        return g_steal_pointer(&neutral);
    int count = (int)paths->len - 1;
    char *const *shape_paths = (char **)paths->pdata + 1;
    g_auto(GStrv) names = g_new0(char *, count + 1);
    for (int shape = 0; shape < count; shape++) {
        g_autofree char *stem = mien_path_stem(shape_paths[shape]);
        names[shape] = mien_name_unescape(stem);
        if (mien_names_find(names, shape, names[shape]) >= 0) {
            mien_fail_at(error, shape_paths[shape], 0, _("another file has the same name. Keep one of them."));
            return NULL;
        }
    }
    g_autoptr(MienRig) rig = mien_rig_new(&neutral->neutral, count, names);
    return for_each_shape((ShapeLoop){read_shape, rig, shape_paths, progress}, error) ? g_steal_pointer(&rig) : NULL;
}

static gboolean write_shape(const ShapeLoop *loop, int shape, GError **error)
{
    const MienRig *rig = loop->rig;
    const MienTopology *topology = rig->neutral.topology;
    g_autoptr(MienMesh) mesh = mien_mesh_new(topology, mien_mesh_copy_points(&rig->neutral));
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        mesh->points[vertex] = mien_add(mesh->points[vertex], mien_rig_shape(rig, shape)[vertex]);
    g_autofree char *stem = mien_name_escape(rig->shape_names[shape]);
    g_autofree char *name = g_strconcat(SHAPES "/", stem, ".obj", NULL);
    const char *library = topology->material_count > 0 ? "../" NEUTRAL ".mtl" : NULL;
    return mien_destination_write(loop->destination, name, mien_obj_encode(mesh, library), error);
}

gboolean mien_rig_folder_write(const MienRig *rig, const MienDestination *destination, GError **error)
{
    return mien_mesh_file_write(&rig->neutral, destination, NEUTRAL ".obj", error) &&
           for_each_shape((ShapeLoop){write_shape, rig, .destination = destination}, error);
}
