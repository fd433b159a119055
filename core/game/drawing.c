/* What the viewer draws the face with, written down for another renderer: vertices, parts, constants and textures. */
#include "core/game/exporting.h"

#include "core/io/json-file.h"
#include "core/render/constants.h"
#include "runtime/mien-actor.h"

#define FLOATS(thing) (sizeof(thing) / sizeof(float))

G_STATIC_ASSERT(sizeof(MienViewBlock) == sizeof(MienFaceView) && sizeof(MienFrameBlock) == sizeof(MienFaceFrameBlock));

typedef struct {
    MienVec2 uv;
    float colour[3], tangent[4], harmonics[MIEN_HARMONICS], mouth[MIEN_OCCLUSION_TERMS];
} Vertex;

static void add_vertices(MienPacker *packer, const MienLayer *layer)
{
    const MienModel *model = layer->model;
    const MienOcclusion *occlusion = layer->occlusion;
    g_autofree Vertex *vertices = g_new0(Vertex, model->vertex_count);
    for (int i = 0; i < model->vertex_count; i++) {
        Vertex *vertex = &vertices[i];
        vertex->uv = model->vertices[i].uv;
        for (int channel = 0; channel < 3; channel++)
            vertex->colour[channel] = model->vertices[i].colour[channel] / 255.0f;
        memcpy(vertex->tangent, model->vertices[i].tangent, sizeof vertex->tangent);
        if (occlusion)
            memcpy(vertex->harmonics, occlusion->harmonics[model->sources[i]], sizeof vertex->harmonics);
        if (occlusion && occlusion->mouth)
            memcpy(vertex->mouth, occlusion->mouth[model->sources[i]], sizeof vertex->mouth);
    }
    mien_packer_add(packer, "sources", MIEN_PACK_INT32, model->sources, model->vertex_count, 1);
    mien_packer_add(packer, "vertices", MIEN_PACK_FLOAT32, vertices, model->vertex_count, FLOATS(Vertex));
    mien_packer_add(packer, "triangles", MIEN_PACK_INT32, model->triangles, model->triangle_count, 3);
}

static void add_constants(MienPacker *packer, const MienShot *shot)
{
    const MienLayer *layer = &shot->layers[0];
    const MienImage *eyes = layer->occlusion ? layer->occlusion->eye_map : NULL;
    MienViewBlock view = mien_view_block(shot, layer);
    view.focal_length /= (float)shot->size.width;
    MienFrameBlock frame = mien_frame_block(layer->occlusion, layer->model->mesh->points);
    const int sizes[] = {MIEN_SHADOW_MAP_SIZE, mien_style_light_map_size(&shot->style), eyes ? eyes->width : 0,
                         eyes ? eyes->height : 0};
    const float fading[] = {MIEN_NO_DETAIL_PIXELS, MIEN_FULL_DETAIL_PIXELS};
    mien_packer_add(packer, "view", MIEN_PACK_FLOAT32, &view, 1, FLOATS(view));
    mien_packer_add(packer, "frame", MIEN_PACK_FLOAT32, &frame, 1, FLOATS(frame));
    mien_packer_add(packer, "centre", MIEN_PACK_FLOAT32, &layer->model->centre, 1, 3);
    mien_packer_add(packer, "fading", MIEN_PACK_FLOAT32, fading, 1, G_N_ELEMENTS(fading));
    mien_packer_add(packer, "sizes", MIEN_PACK_INT32, sizes, 1, G_N_ELEMENTS(sizes));
    if (eyes)
        mien_packer_add(packer, "eye_texture", MIEN_PACK_FLOAT32, eyes->pixels, (gsize)eyes->width * eyes->height,
                        eyes->channels);
}

/* One of a part's samplers, and the files of its layers so far. */
typedef struct {
    MienGameExport *export;
    MienSkinMap map;
    GPtrArray *files;
    JsonObject *listed;
} Sampler;

/* Parts share files, and so do the normal and the occlusion when one is in the other's alpha. `blocks` may be NULL. */
static gboolean add_layer(const Sampler *sampler, const MienImage *image, const MienTexture *blocks, const char *stem,
                          GError **error)
{
    MienGameExport *export = sampler->export;
    g_autoptr(GBytes) file = mien_texture_file_encode(image, blocks, export->format, error);
    if (!file)
        return FALSE;
    char *name = g_hash_table_lookup(export->files, file);
    if (!name) {
        name = g_strdup_printf("textures/%s%s", stem, mien_texture_extension(export->format));
        g_hash_table_insert(export->files, g_bytes_ref(file), name);
        if (!mien_destination_write(export->destination, name, g_bytes_ref(file), error))
            return FALSE;
    }
    g_ptr_array_add(sampler->files, name);
    return TRUE;
}

static void end_sampler(const Sampler *sampler, const char *kind)
{
    g_autofree char *name = g_strjoin("_", mien_face_map_names[sampler->map], kind, NULL);
    char *const *files = (char *const *)sampler->files->pdata;
    mien_packer_add_names(sampler->export->packer, name, files, (int)sampler->files->len);
    json_object_set_array_member(sampler->listed, name, mien_json_names(files, (int)sampler->files->len));
    g_ptr_array_set_size(sampler->files, 0);
}

static gboolean add_base(const Sampler *sampler, int number, const MienImage *image, GError **error)
{
    const MienPart *part = &sampler->export->shot.layers[0].model->parts[number];
    const MienBasis *basis = sampler->export->performance->bases[sampler->map];
    const MienTexture *blocks = NULL;
    g_autofree char *stem = image == part->texture
                                ? g_strdup_printf("part.%d", number)
                                : g_strdup_printf("%s.%d", mien_face_map_names[sampler->map], part->udim);
    for (int tile = 0; basis && part->finish == MIEN_FINISH_SKIN && tile < basis->base->tile_count; tile++)
        if (basis->base->tiles[tile].image == mien_map_tile(basis->base, part->udim)) {
            image = basis->base->tiles[tile].image;
            blocks = basis->base_textures ? basis->base_textures[tile] : NULL;
        }
    if (!add_layer(sampler, image, blocks, stem, error))
        return FALSE;
    end_sampler(sampler, "texture");
    return TRUE;
}

/* `blocks` may be NULL. */
static gboolean add_packed(const Sampler *sampler, const char *kind, int count, MienImage *const *images,
                           MienTexture *const *blocks, GError **error)
{
    for (int i = 0; i < MIEN_BASIS_IMAGE_COUNT(count); i++) {
        g_autofree char *stem = g_strdup_printf("%s.%s.%d", mien_face_map_names[sampler->map], kind, i);
        if (!add_layer(sampler, images[i], blocks ? blocks[i] : NULL, stem, error))
            return FALSE;
    }
    end_sampler(sampler, kind);
    return TRUE;
}

static gboolean add_textures(MienGameExport *export, int number, const MienPartPlan *plan, JsonObject *listed,
                             GError **error)
{
    g_autoptr(GPtrArray) files = g_ptr_array_new();
    for (MienSkinMap map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        const MienBasis *basis = plan->bases[map];
        Sampler sampler = {export, map, files, listed};
        if (plan->maps[map] && !add_base(&sampler, number, plan->maps[map], error))
            return FALSE;
        if (basis && !(add_packed(&sampler, "components", basis->component_count, basis->components,
                                  basis->component_textures, error) &&
                       add_packed(&sampler, "regions", basis->region_count, basis->regions, NULL, error)))
            return FALSE;
    }
    return TRUE;
}

static void add_passes(MienPacker *packer, const MienPartPlan *plan, JsonObject *listed)
{
    static const char *const names[] = {
        [MIEN_PASS_SHADOW] = "shadow", [MIEN_PASS_LIGHT_MAP] = "light_map", [MIEN_PASS_PICTURE] = "picture"};
    for (MienPass pass = 0; pass <= MIEN_PASS_PICTURE; pass++) {
        if ((pass == MIEN_PASS_SHADOW && !plan->casts_shadow) || (pass == MIEN_PASS_LIGHT_MAP && !plan->has_light_map))
            continue;
        g_autofree char *defines = mien_part_defines(plan, pass);
        mien_packer_add_names(packer, names[pass], &defines, 1);
        json_object_set_string_member(listed, names[pass], defines);
    }
}

static const char *material_of(const MienModel *model, const MienPart *part)
{
    const MienTopology *topology = model->mesh->topology;
    return part->material < topology->material_count ? topology->material_names[part->material] : "";
}

static gboolean add_part(MienGameExport *export, int number, JsonObject *listed, GError **error)
{
    const MienLayer *layer = &export->shot.layers[0];
    const MienPart *part = &layer->model->parts[number];
    const MienBasis *occlusion = export->performance->bases[MIEN_SKIN_OCCLUSION];
    MienPartPlan plan = mien_part_plan(&export->shot, layer, part);
    plan.occlusion_channel = occlusion ? occlusion->base_channel : 0;
    MienPartBlock block = mien_part_block(&export->shot, layer, part);
    const int layout[] = {part->first_triangle, part->triangle_count, plan.blends, plan.writes_depth,
                          plan.is_tessellated};
    g_autofree char *group = g_strdup_printf("part.%d", number);
    mien_packer_begin(export->packer, group);
    mien_packer_add(export->packer, "layout", MIEN_PACK_INT32, layout, 1, G_N_ELEMENTS(layout));
    mien_packer_add(export->packer, "block", MIEN_PACK_FLOAT32, &block, 1, FLOATS(block));
    json_object_set_string_member(listed, "material", material_of(layer->model, part));
    json_object_set_int_member(listed, "udim", part->udim);
    json_object_set_int_member(listed, "first_triangle", part->first_triangle);
    json_object_set_int_member(listed, "triangle_count", part->triangle_count);
    json_object_set_boolean_member(listed, "blended", plan.blends);
    json_object_set_boolean_member(listed, "writes_depth", plan.writes_depth);
    json_object_set_boolean_member(listed, "tessellated", plan.is_tessellated);
    add_passes(export->packer, &plan, mien_member_add_object(listed, "defines"));
    return add_textures(export, number, &plan, mien_member_add_object(listed, "textures"), error);
}

gboolean mien_game_add_drawing(MienGameExport *export, GError **error)
{
    const MienModel *model = export->shot.layers[0].model;
    g_autofree const char **names = g_new(const char *, model->part_count);
    for (int i = 0; i < model->part_count; i++)
        names[i] = material_of(model, &model->parts[i]);
    mien_packer_begin(export->packer, "draw");
    mien_packer_add_names(export->packer, "part_names", (char *const *)names, model->part_count);
    add_vertices(export->packer, &export->shot.layers[0]);
    add_constants(export->packer, &export->shot);
    JsonArray *parts = mien_member_ensure_array(export->manifest, "parts");
    for (int i = 0; i < model->part_count; i++)
        if (!add_part(export, i, mien_element_add_object(parts), error))
            return FALSE;
    return TRUE;
}
