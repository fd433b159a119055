#include "core/io/rig/facekit.h"

#include "core/base/file.h"
#include "core/io/side-file.h"

#define NEUTRAL "generic_neutral_mesh.obj"
#define MODEL_FOLDER "FaceXModel"
#define VERTEX_COUNT 26719
#define FACE_COUNT 26384

/* Vertices count from 0. The first 32 are among the kit's 68 landmarks; the 4 on the ears are model-labelled. */
static const struct {
    const char *name;
    int vertex;
} preset[] = {
    {"chin", 966},
    {"brow_outer_R", 268},
    {"brow_mid_R", 1914},
    {"brow_inner_R", 1401},
    {"brow_inner_L", 3615},
    {"brow_mid_L", 4114},
    {"brow_outer_L", 2509},
    {"nose_bridge", 978},
    {"nose_tip", 4857},
    {"nostril_R", 1140},
    {"nose_base", 1147},
    {"nostril_L", 3360},
    {"eye_outer_R", 1507},
    {"lid_upper_outer_R", 1542},
    {"lid_upper_inner_R", 1537},
    {"eye_inner_R", 1528},
    {"lid_lower_inner_R", 1518},
    {"lid_lower_outer_R", 1511},
    {"eye_inner_L", 3742},
    {"lid_upper_inner_L", 3751},
    {"lid_upper_outer_L", 3756},
    {"eye_outer_L", 3721},
    {"lid_lower_outer_L", 3725},
    {"lid_lower_inner_L", 3732},
    {"mouth_corner_R", 5708},
    {"lip_upper_R", 2081},
    {"lip_upper", 0},
    {"lip_upper_L", 4275},
    {"mouth_corner_L", 6213},
    {"lip_lower_L", 6461},
    {"lip_lower", 5518},
    {"lip_lower_R", 5957},
    {"ear_top_L", 6864},
    {"ear_lobe_L", 7121},
    {"ear_top_R", 7591},
    {"ear_lobe_R", 7848},
};

char *mien_facekit_find(const char *folder)
{
    char *neutral = mien_folder_find(folder, NEUTRAL);
    g_autofree char *model = neutral ? NULL : mien_folder_find(folder, MODEL_FOLDER);
    return model ? mien_folder_find(model, NEUTRAL) : neutral;
}

gboolean mien_facekit_is_neutral(const char *path)
{
    g_autofree char *name = g_path_get_basename(path);
    return g_ascii_strcasecmp(name, NEUTRAL) == 0;
}

gboolean mien_facekit_is_shape(const char *name)
{
    return mien_path_has_suffix(name, ".obj") && !mien_facekit_is_neutral(name) &&
           !g_regex_match_simple("^identity[0-9]+\\.", name, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

void mien_facekit_add_locators(MienMesh *mesh)
{
    if (mesh->topology->vertex_count != VERTEX_COUNT || mesh->topology->face_count != FACE_COUNT)
        return;
    g_autoptr(MienLocators) locators = mien_locators_new();
    for (gsize i = 0; i < G_N_ELEMENTS(preset); i++)
        mien_locators_set(locators, preset[i].name, mesh->points[preset[i].vertex]);
    for (int i = 0; i < mesh->locators->count; i++)
        mien_locators_set(locators, mesh->locators->names[i], mesh->locators->points[i]);
    mien_mesh_set_locators(mesh, locators);
}
