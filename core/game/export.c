#include "core/game/exporting.h"

#include "core/game/game-resources.h"
#include "core/io/gltf/gltf.h"
#include "core/io/json-file.h"
#include "core/io/take/weights-csv.h"

#define MANIFEST_VERSION 1

/* Any size will do at which the textures show all their changes. */
#define VIEW_PIXELS 2048

/* Copies the resources in `source` to `folder`; both end in a slash, unless `folder` is empty. */
static gboolean copy_resources(const char *source, const char *folder, const MienDestination *destination,
                               GError **error)
{
    g_auto(GStrv) names = g_resources_enumerate_children(source, G_RESOURCE_LOOKUP_FLAGS_NONE, error);
    for (char **name = names; name && *name; name++) {
        g_autofree char *from = g_strconcat(source, *name, NULL), *to = g_strconcat(folder, *name, NULL);
        if (g_str_has_suffix(from, "/")
                ? !copy_resources(from, to, destination, error)
                : !mien_destination_write(destination, to, g_resources_lookup_data(from, 0, error), error))
            return FALSE;
    }
    return names != NULL;
}

static gpointer register_resources(gpointer unused)
{
    mien_game_register_resource();
    return NULL;
}

/* The mesh and the weights again, in the formats that engines and tools import. */
static gboolean write_common_files(const MienGameExport *export, const MienTake *take, GError **error)
{
    const MienPerformance *performance = export->performance;
    json_object_set_string_member(export->manifest, "mesh", "face.glb");
    if (take)
        json_object_set_string_member(export->manifest, "weights", "weights.csv");
    GBytes *mesh = mien_gltf_encode(&performance->rig->neutral, performance->colour, take, error);
    return mien_destination_write(export->destination, "face.glb", mesh, error) &&
           (!take ||
            mien_destination_write(export->destination, "weights.csv", mien_weights_encode(take, error), error));
}

static gboolean write_folder(MienGameExport *export, MienProgress *progress, GError **error)
{
    const MienDestination *destination = export->destination;
    const MienTake *take = export->motion ? NULL : mien_subject_take(export->subject);
    json_object_set_string_member(export->manifest, "format", "mien-face");
    json_object_set_int_member(export->manifest, "version", MANIFEST_VERSION);
    json_object_set_string_member(export->manifest, "data", "face.bin");
    if (!mien_progress_step(progress, 0.3, error) || !write_common_files(export, take, error))
        return FALSE;
    mien_game_add_rig(export);
    mien_game_add_maps(export);
    mien_game_add_shades(export);
    if (take)
        mien_game_add_take(export);
    if (export->motion)
        mien_game_add_graph(export);
    if (!mien_progress_step(progress, 0.7, error) || !mien_game_add_drawing(export, error))
        return FALSE;
    GBytes *data = mien_packer_finish(export->packer, mien_member_add_object(export->manifest, "arrays"), error);
    return mien_destination_write(destination, "face.bin", data, error) &&
           copy_resources("/org/mien/Mien/game/", "", destination, error) &&
           copy_resources("/org/mien/Mien/shaders/face/", "shaders/", destination, error) &&
           mien_destination_write(destination, "manifest.json", mien_json_encode_object(export->manifest), error);
}

gboolean mien_game_export(const MienPerformance *performance, const MienMotion *motion, MienTextureFormat format,
                          const MienDestination *destination, MienProgress *progress, GError **error)
{
    if (performance->rig->neutral.topology->triangle_count > MIEN_MODEL_TRIANGLES)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The mesh has %d triangles, and a game's may have %d. Use a lighter template."),
                         performance->rig->neutral.topology->triangle_count, MIEN_MODEL_TRIANGLES);
    static GOnce registered = G_ONCE_INIT;
    g_once(&registered, register_resources, NULL);
    g_autoptr(MienSubject) subject = mien_subject_new(performance, mien_modes[MIEN_MODE_TEXTURED].wants);
    g_autoptr(MienPacker) packer = mien_packer_new();
    g_autoptr(JsonObject) manifest = json_object_new();
    g_autoptr(GHashTable) files =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, g_free);
    MienGameExport export = {performance, motion,   format,
                             destination, subject,  {mien_camera_home(), {VIEW_PIXELS, VIEW_PIXELS}},
                             packer,      manifest, files};
    MienLook look = MIEN_LOOK_DEFAULT;
    look.mode = MIEN_MODE_TEXTURED;
    look.head_still = TRUE;
    MienTransform stage = mien_subject_stage(subject);
    mien_look_fill_shot(&look, subject, &stage, &export.shot);
    gboolean is_written = write_folder(&export, progress, error);
    mien_shot_clear(&export.shot);
    return is_written;
}
