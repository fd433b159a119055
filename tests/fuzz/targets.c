#include "tests/fuzz/targets.h"

#include "core/data/archive.h"
#include "core/data/performance.h"
#include "core/farm/job.h"
#include "core/graph/graph-file.h"
#include "core/graph/record.h"
#include "core/graph/registry.h"
#include "core/graph/templates.h"
#include "core/io/camera/colmap.h"
#include "core/io/camera/track-file.h"
#include "core/io/image/image-file.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/text.h"
#include "core/motion/triggers.h"
#include "tests/io/acting.h"
#include "tests/support/clips.h"
#include "tests/support/game.h"
#include "tests/support/sheet.h"

#include <stdio.h>

/* Writing is slow, and a large mesh finds nothing that a small one does not. */
#define MOST_WRITTEN_ELEMENTS 1000

#define VALUE_FILE "cached"
#define FACE_FILE "face.bin"
#define GRAPH_FILE "a.miengraph"

static gboolean discard(gpointer data, const char *path, GBytes *contents, GError **error)
{
    g_assert_true(g_str_has_prefix(path, "out/") && !strstr(path, "/../"));
    g_bytes_unref(contents);
    return TRUE;
}

/* Whatever a reader lets through must be sound enough for the cache and for every writer. */
static void use_value(gconstpointer value)
{
    g_autoptr(GBytes) saved = mien_archive_save(value);
    g_autoptr(MienValue) loaded = mien_archive_load(((const MienValue *)value)->type, saved);
    g_assert_nonnull(loaded);
}

static gboolean read_asset_file(const char *path)
{
    static const char *const names[] = {"a.obj", "a.glb", "a.fbx", "a.usda"};
    g_auto(MienAsset) asset = {0};
    if (!mien_asset_read(path, &asset, NULL, NULL))
        return FALSE;
    use_value(asset.mesh);
    gboolean is_rig = mien_value_is(asset.mesh, &mien_rig_type);
    int size = asset.mesh->topology->corner_count + (asset.take ? asset.take->frame_count : 0);
    MienDestination nowhere = {"out", discard};
    for (gsize i = 0; size < MOST_WRITTEN_ELEMENTS && i < G_N_ELEMENTS(names); i++)
        mien_mesh_file_write_asset(&asset, &nowhere, names[i], NULL);
    if (size < MOST_WRITTEN_ELEMENTS && is_rig)
        mien_asset_write_folder(&asset, &nowhere, NULL);
    return TRUE;
}

static gboolean read_any(const char *path)
{
    if (mien_mesh_file_is(path)) {
        g_ptr_array_unref(mien_mesh_file_side_files(path));
        return read_asset_file(path);
    }
    g_autoptr(MienValue) value = mien_any_file_read(path, NULL, NULL);
    if (value)
        use_value(value);
    return value != NULL;
}

static gboolean read_rig_folder(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    return read_asset_file(folder);
}

/* A graph that is read can be written, and what is written can be read. */
static gboolean read_graph(const char *path)
{
    g_autoptr(MienGraph) graph = mien_graph_read(path, NULL);
    if (!graph)
        return FALSE;
    mien_graph_validate(graph, NULL);
    g_autofree char *text = mien_graph_format(graph, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(MienGraph) again = mien_graph_parse(text, "written", "/", &error);
    g_assert_no_error(error);
    return TRUE;
}

static gboolean read_triggers(const char *path)
{
    g_autofree char *text = mien_text_read(path, NULL);
    g_autoptr(MienTriggers) triggers = text ? mien_triggers_parse(text, path, NULL) : NULL;
    return triggers != NULL;
}

static gboolean read_face(const char *path)
{
    g_autoptr(GBytes) file = mien_file_read(path, NULL);
    return test_play_face(g_bytes_get_data(file, NULL), g_bytes_get_size(file));
}

static gboolean read_job(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(MienJob) job = mien_job_read(folder, NULL);
    return job != NULL;
}

/* The file's name is its key. */
static gboolean read_farm_result(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(MienStore) results = mien_store_open_folder(folder, NULL);
    g_autoptr(MienRecord) record = mien_store_get(results, (MienKey){0}, &mien_record_type);
    return record != NULL;
}

/* COLMAP's two files are read together, so each is tried beside a sound one of the other. */
static gboolean read_colmap(const char *path)
{
    gboolean is_lenses = g_str_has_suffix(path, MIEN_COLMAP_LENSES);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *other = g_build_filename(folder, is_lenses ? MIEN_COLMAP_POSES : MIEN_COLMAP_LENSES, NULL);
    g_file_set_contents_full(other, is_lenses ? "1 1 0 0 0 0 0 9 1 a.jpg\n" : "1 PINHOLE 8 6 5 5 4 3\n", -1,
                             G_FILE_SET_CONTENTS_NONE, 0600, NULL);
    return read_any(path);
}

static gboolean read_tracks(const char *path)
{
    g_autoptr(MienTracks) tracks = mien_tracks_read(path, 30, NULL);
    if (tracks)
        use_value(tracks);
    return tracks != NULL;
}

/* Every type that is cached. */
static GPtrArray *list_types(void)
{
    GPtrArray *types = g_ptr_array_new();
    g_ptr_array_add(types, (gpointer)&mien_record_type);
    for (int i = 0; i < mien_registry_count(); i++)
        for (const MienPort *port = mien_registry_get(i)->outputs; port && port->id; port++)
            if (port->type && port->type->archive && !g_ptr_array_find(types, port->type, NULL))
                g_ptr_array_add(types, (gpointer)port->type);
    return types;
}

/* The input is a type's id, a NUL, and its archive. */
static gboolean read_cached_value(const char *path)
{
    g_autoptr(GBytes) file = mien_file_read(path, NULL);
    g_autoptr(GPtrArray) types = list_types();
    gsize size = g_bytes_get_size(file);
    for (guint i = 0; i < types->len; i++) {
        const MienType *type = types->pdata[i];
        gsize start = strlen(type->id) + 1;
        if (size < start || !g_str_equal(g_bytes_get_data(file, NULL), type->id))
            continue;
        g_autoptr(GBytes) archive = g_bytes_new_from_bytes(file, start, size - start);
        g_autoptr(MienValue) value = mien_archive_load(type, archive);
        if (value)
            use_value(value);
        return value != NULL;
    }
    return FALSE;
}

const FuzzTarget fuzz_targets[] = {
    {"obj", "mesh.obj"},
    {"mtl", "rig/neutral.mtl", read_rig_folder},
    {"ply", "mesh.ply"},
    {"stl", "mesh.stl"},
    {"gltf", "mesh.gltf"},
    {"glb", "mesh.glb"},
    {"fbx", "mesh.fbx"},
    {"rig-json", "rig/rig.json", read_rig_folder},
    {"joints-csv", "rig/joints.csv", read_rig_folder},
    {"flo", "image.flo"},
    {"tiff", "image.tif"},
    {"exr", "image.exr"},
    {"c3d", "take.c3d"},
    {"trc", "take.trc"},
    {"bvh", "take.bvh"},
    {"csv", "take.csv"},
    {"poses", "poses.csv"},
    {"locators-json", "points.json"},
    {"locators-pp", "points.pp"},
    {"locators-fcsv", "points.fcsv"},
    {"locators-text", "points.txt"},
    {"opencv-yaml", "camera.yml"},
    {"opencv-xml", "camera.xml"},
    {"colmap-lenses", MIEN_COLMAP_LENSES, read_colmap},
    {"colmap-poses", MIEN_COLMAP_POSES, read_colmap},
    {"tracks", "tracks.csv", read_tracks},
    {"triggers", "triggers", read_triggers},
    {"face", FACE_FILE, read_face},
    {"graph", GRAPH_FILE, read_graph},
    {"farm-job", "job.json", read_job},
    {"farm-result", "00000000000000000000000000000000", read_farm_result},
    {"cached-value", VALUE_FILE, read_cached_value},
    {0},
};

static MienAsset new_asset(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(2);
    mien_locators_set(sheet->locators, "chin", (MienVec3){1, 2, 0});
    MienRig *rig = mien_rig_new(sheet, 2, (char *[]){(char *)"a", (char *)"b"});
    mien_rig_shape(rig, 0)[1].z = mien_rig_shape(rig, 1)[2].x = 5;
    acting_add_logic(rig, 0, 1);
    acting_add_joints(rig, TEST_SHEET_MM);
    g_autoptr(MienImage) image = mien_image_new(2, 2, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    g_autoptr(GBytes) texture = mien_image_encode(image, "a.png", NULL);
    mien_rig_set_textures(rig, &texture, 1);
    return (MienAsset){&rig->neutral, mien_map_new(1001, image), acting_take(rig, 0, 1, TEST_SHEET_MM)};
}

/* Values of the kinds that files hold. */
static GPtrArray *list_values(const MienAsset *asset)
{
    GPtrArray *values = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref);
    MienTake *markers = mien_take_new(3, 2, (char *[]){(char *)"chin", (char *)"nose"}, 0, NULL);
    for (int frame = 0; frame < markers->frame_count; frame++) {
        markers->times[frame] = frame / 30.0;
        mien_take_markers(markers, frame)[0] = mien_take_markers(markers, frame)[1] = (MienVec3){1, 2, 3.5f * frame};
    }
    g_autoptr(MienImage) flow = mien_image_new(3, 2, 2, MIEN_DEPTH_FLOAT, MIEN_CONTENT_FLOW);
    g_ptr_array_add(values, markers);
    g_ptr_array_add(values, mien_value_ref(asset->take));
    g_ptr_array_add(values, mien_map_new(0, flow));
    g_ptr_array_add(values, mien_value_ref(asset->mesh->locators));
    g_ptr_array_add(values, mien_performance_new((MienRig *)asset->mesh, asset->take, asset->colour, NULL));
    return values;
}

void fuzz_write_samples(const char *folder)
{
    g_auto(MienAsset) asset = new_asset();
    g_autoptr(GPtrArray) values = list_values(&asset);
    g_autofree char *rig = g_build_filename(folder, "rig", NULL);
    g_assert_true(mien_any_file_write_asset(&asset, rig, NULL, NULL));
    for (const FuzzTarget *target = fuzz_targets; target->name; target++) {
        g_autofree char *path = g_build_filename(folder, target->file, NULL);
        gboolean is_done =
            target->read || (mien_mesh_file_is(path) && mien_any_file_write_asset(&asset, path, NULL, NULL));
        for (guint i = 0; !is_done && i < values->len; i++)
            is_done = mien_any_file_write(values->pdata[i], path, NULL) && read_any(path);
    }
}

static void add_value_seed(GPtrArray *seeds, const MienType *type, GBytes *archive)
{
    GString *seed = g_string_append_c(g_string_new(type->id), '\0');
    g_string_append_len(seed, g_bytes_get_data(archive, NULL), (gssize)g_bytes_get_size(archive));
    g_ptr_array_add(seeds, g_string_free_to_bytes(seed));
    g_bytes_unref(archive);
}

/* Types that have no sample here start from zeros. */
static void add_value_seeds(GPtrArray *seeds)
{
    static const char zeros[128];
    g_auto(MienAsset) asset = new_asset();
    g_autoptr(GPtrArray) values = list_values(&asset), types = list_types();
    g_ptr_array_add(values, mien_value_ref(asset.mesh));
    for (guint i = 0; i < values->len; i++)
        add_value_seed(seeds, ((MienValue *)values->pdata[i])->type, mien_archive_save(values->pdata[i]));
    for (guint i = 0; i < types->len; i++)
        add_value_seed(seeds, types->pdata[i], g_bytes_new_static(zeros, sizeof zeros));
}

static void add_graph_seeds(GPtrArray *seeds)
{
    g_auto(GStrv) names = mien_templates_list();
    for (int i = 0; names[i]; i++) {
        g_autoptr(MienGraph) graph = mien_template_is_built_in(names[i]) ? mien_template_load(names[i], NULL) : NULL;
        char *text = graph ? mien_graph_format(graph, NULL) : NULL;
        if (text)
            g_ptr_array_add(seeds, g_bytes_new_take(text, strlen(text)));
    }
}

GPtrArray *fuzz_seeds(const FuzzTarget *target, const char *folder)
{
    GPtrArray *seeds = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autofree char *path = g_build_filename(folder, target->file, NULL);
    GBytes *sample = mien_file_read(path, NULL);
    if (sample)
        g_ptr_array_add(seeds, sample);
    if (g_str_equal(target->file, VALUE_FILE))
        add_value_seeds(seeds);
    if (g_str_equal(target->file, GRAPH_FILE))
        add_graph_seeds(seeds);
    if (g_str_equal(target->file, FACE_FILE)) {
        g_autoptr(MienClips) clips = test_clips_new(NULL);
        g_ptr_array_add(seeds, test_export_clips(clips));
    }
    return seeds;
}

gboolean fuzz_run(const FuzzTarget *target, const char *folder, gconstpointer bytes, gsize size)
{
    g_autofree char *path = g_build_filename(folder, target->file, NULL);
    /* With no flags, GLib 2.74 writes over a file without shortening it. */
    remove(path);
    g_assert_true(
        g_file_set_contents_full(path, size > 0 ? bytes : "", (gssize)size, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    return target->read ? target->read(path) : read_any(path);
}
