#include "core/io/rig/surfaces.h"

#include "core/base/file.h"
#include "core/base/srgb.h"
#include "core/data/scan.h"
#include "core/io/image/image-file.h"
#include "core/io/image/png.h"
#include "core/io/mesh/texture.h"
#include "core/io/rig/skeleton.h"
#include "core/look/stage.h"
#include "core/look/stand-ins.h"

#define FIRST_TILE 1001

/* Where a PNG file says what its pixels are, and the bit that means alpha. */
#define PNG_KIND_OFFSET 25
#define PNG_ALPHA_BIT 4

/* Lashes with no texture of hairs are a faint veil. */
static const struct {
    float roughness, opacity;
} finishes[] = {
    [MIEN_FINISH_SKIN] = {0.55f, 1},      [MIEN_FINISH_PLAIN] = {0.6f, 1},     [MIEN_FINISH_TEETH] = {0.3f, 1},
    [MIEN_FINISH_GUMS] = {0.35f, 1},      [MIEN_FINISH_IRIS] = {0.15f, 1},     [MIEN_FINISH_EYEBALL] = {0.1f, 1},
    [MIEN_FINISH_CLEAR] = {0.05f, 0.05f}, [MIEN_FINISH_LASHES] = {0.8f, 0.3f}, [MIEN_FINISH_HIDDEN] = {1, 0},
};

static int tile_of(const MienAsset *asset, int face)
{
    const MienTopology *topology = asset->mesh->topology;
    if (!asset->colour || !topology->corner_uvs)
        return 0;
    MienVec2 centre = {0};
    int first = topology->face_starts[face], count = topology->face_starts[face + 1] - first;
    for (int corner = first; corner < first + count; corner++) {
        centre.x += topology->uvs[topology->corner_uvs[corner]].x / count;
        centre.y += topology->uvs[topology->corner_uvs[corner]].y / count;
    }
    return mien_map_tile(asset->colour, mien_udim_of(centre)) ? mien_udim_of(centre) : 0;
}

static int compare_looks(gconstpointer first, gconstpointer second)
{
    const MienSurfaceLook *a = first, *b = second;
    return a->material != b->material ? a->material - b->material
           : a->finish != b->finish   ? (int)a->finish - (int)b->finish
                                      : a->udim - b->udim;
}

static MienSurfaceLook look_of_face(const MienAsset *asset, const guint8 *triangle_finishes, int face)
{
    const MienTopology *topology = asset->mesh->topology;
    MienFinish finish = triangle_finishes[topology->face_starts[face] - 2 * face];
    return (MienSurfaceLook){topology->face_materials ? topology->face_materials[face] : 0,
                             finish == MIEN_FINISH_SKIN ? tile_of(asset, face) : 0,
                             finish == MIEN_FINISH_PLAIN ? MIEN_FINISH_SKIN : finish};
}

static MienSurfaces *sort_faces(const MienAsset *asset, const guint8 *triangle_finishes)
{
    int face_count = asset->mesh->topology->face_count;
    g_autoptr(GArray) looks = g_array_new(FALSE, FALSE, sizeof(MienSurfaceLook));
    int *of_face = g_new(int, face_count);
    for (int pass = 0; pass < 2; pass++)
        for (int face = 0; face < face_count; face++) {
            MienSurfaceLook look = look_of_face(asset, triangle_finishes, face);
            if (!g_array_binary_search(looks, &look, compare_looks, (guint *)&of_face[face]))
                g_array_sort(g_array_append_val(looks, look), compare_looks);
        }
    MienSurfaces surfaces = {(int)looks->len, .of_face = of_face};
    surfaces.looks = g_array_steal(looks, NULL);
    return g_memdup2(&surfaces, sizeof surfaces);
}

/* As PNG or JPEG, which every program reads. */
static GBytes *common_file(GBytes *file, GError **error)
{
    const char *extension = mien_image_file_extension(file);
    if (g_str_equal(extension, ".png") || g_str_equal(extension, ".jpg"))
        return g_bytes_ref(file);
    g_autoptr(MienImage) image = mien_image_decode(file, _("Texture"), MIEN_CONTENT_COLOUR, error);
    return image ? mien_png_encode(image, error) : NULL;
}

static gboolean has_alpha(GBytes *file)
{
    gsize size;
    const guint8 *bytes = g_bytes_get_data(file, &size);
    return g_str_equal(mien_image_file_extension(file), ".png") && size > PNG_KIND_OFFSET &&
           bytes[PNG_KIND_OFFSET] & PNG_ALPHA_BIT;
}

typedef struct {
    const MienAsset *asset;
    MienSurfaces *surfaces;
    const MienStandIns *stand_ins; /* NULL for a scan */
    GHashTable *files;             /* for each tile and each texture of the mesh that has been used */
} Dresser;

static MienImage *paint_stand_in(const Dresser *dresser, int surface)
{
    const MienTopology *topology = dresser->asset->mesh->topology;
    MienFinish finish = dresser->surfaces->looks[surface].finish;
    if (!dresser->stand_ins || !dresser->stand_ins->textures[finish])
        return NULL;
    g_autofree guint8 *chosen = g_new(guint8, topology->triangle_count);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++)
        chosen[triangle] = dresser->surfaces->of_face[mien_topology_triangle_face(topology, triangle)] == surface;
    return mien_stand_ins_bake(dresser->stand_ins, topology, chosen, finish);
}

static gboolean add_texture(const Dresser *dresser, int surface, GError **error)
{
    MienSurfaceLook *look = &dresser->surfaces->looks[surface];
    const MienImage *tile = look->udim > 0 ? mien_map_tile(dresser->asset->colour, look->udim) : NULL;
    GBytes *own = mien_mesh_texture(dresser->asset->mesh, look->material);
    if (tile || own) {
        gpointer source = tile ? (gpointer)tile : own;
        GBytes *known = g_hash_table_lookup(dresser->files, source);
        look->texture = known ? g_bytes_ref(known) : tile ? mien_png_encode(tile, error) : common_file(own, error);
        g_hash_table_insert(dresser->files, source, look->texture);
        return look->texture != NULL;
    }
    g_autoptr(MienImage) painted = paint_stand_in(dresser, surface);
    look->is_stand_in = painted != NULL;
    return !painted || (look->texture = mien_png_encode(painted, error));
}

static void finish_look(MienSurfaceLook *look, const MienMesh *mesh)
{
    const MienTopology *topology = mesh->topology;
    MienVec3 colour = topology->material_count > 0 ? topology->material_colours[look->material] : MIEN_CLAY_COLOUR;
    colour = mien_stand_in_colour(look->finish, colour);
    gboolean is_white = look->texture || (mien_value_is(mesh, &mien_scan_type) && ((MienScan *)mesh)->vertex_colours);
    for (int c = 0; c < 3; c++)
        ((float *)&look->colour)[c] = is_white ? 1 : mien_clamp(mien_srgb_to_linear(((float *)&colour)[c]), 0, 1);
    look->texture_has_alpha = look->texture && look->finish >= MIEN_FINISH_EYEBALL && has_alpha(look->texture);
    look->roughness = finishes[look->finish].roughness;
    look->opacity = look->texture_has_alpha ? 1 : finishes[look->finish].opacity;
}

MienSurfaces *mien_surfaces_new(const MienAsset *asset, GError **error)
{
    const MienMesh *mesh = asset->mesh;
    const MienTopology *topology = mesh->topology;
    gboolean is_scan = mien_value_is(mesh, &mien_scan_type);
    g_autofree guint8 *triangle_finishes =
        is_scan ? g_new0(guint8, topology->triangle_count) : mien_triangle_finishes(mesh);
    g_autoptr(MienSurfaces) surfaces = sort_faces(asset, triangle_finishes);
    MienTransform stage = is_scan ? MIEN_TRANSFORM_IDENTITY : mien_stage_mesh(mesh);
    g_autoptr(MienStandIns) stand_ins = is_scan ? NULL : mien_stand_ins_new(mesh, &stage, triangle_finishes);
    g_autoptr(GHashTable) files = g_hash_table_new(NULL, NULL);
    g_autofree char **names = g_new(char *, surfaces->count);
    for (int surface = 0; surface < surfaces->count; surface++) {
        MienSurfaceLook *look = &surfaces->looks[surface];
        const char *name = topology->material_count > 0 ? topology->material_names[look->material] : "skin";
        g_autofree char *tiled = g_strdup_printf("%s.%d", name, look->udim);
        names[surface] = look->name = mien_name_make_unique(look->udim > FIRST_TILE ? tiled : name, names, surface);
        if (!add_texture(&(Dresser){asset, surfaces, stand_ins, files}, surface, error))
            return NULL;
        finish_look(look, mesh);
    }
    return g_steal_pointer(&surfaces);
}

void mien_surfaces_free(MienSurfaces *surfaces)
{
    for (int surface = 0; surface < surfaces->count; surface++) {
        g_free(surfaces->looks[surface].name);
        g_bytes_unref(surfaces->looks[surface].texture);
    }
    g_free(surfaces->looks);
    g_free(surfaces->of_face);
    g_free(surfaces);
}

int mien_surfaces_texture_owner(const MienSurfaces *surfaces, int surface)
{
    int owner = 0;
    while (surfaces->looks[owner].texture != surfaces->looks[surface].texture)
        owner++;
    return owner;
}

char *mien_surfaces_texture_name(const MienSurfaces *surfaces, int surface, const char *name)
{
    int owner = mien_surfaces_texture_owner(surfaces, surface);
    g_autofree char *stem = mien_path_stem(name), *text = mien_text_to_utf8(stem, strlen(stem));
    g_autofree char *safe = mien_name_escape(text);
    /* USD marks the ends of a path with @. A number such as 1002 would make programs look for UDIM tiles. */
    return g_strdup_printf("%s_texture%d%s", g_strdelimit(safe, "@", '_'), owner,
                           mien_image_file_extension(surfaces->looks[owner].texture));
}

JsonObject *mien_surface_describe(const MienSurfaceLook *look, const MienTopology *topology)
{
    JsonObject *description = json_object_new();
    json_object_set_int_member(description, "material", look->material);
    if (topology->material_count > 0) {
        json_object_set_string_member(description, "name", topology->material_names[look->material]);
        json_object_set_array_member(description, "colour",
                                     mien_json_floats((float *)&topology->material_colours[look->material], 3));
    }
    if (look->udim > 0)
        json_object_set_int_member(description, "udim", look->udim);
    if (look->is_stand_in)
        json_object_set_boolean_member(description, "standIn", TRUE);
    return description;
}
