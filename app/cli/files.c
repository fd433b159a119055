/* mien-cli info and mien-cli convert. */
#include "app/cli/cli.h"
#include "core/base/file.h"
#include "core/base/json.h"
#include "core/data/map.h"
#include "core/data/rig.h"
#include "core/data/scan.h"
#include "core/data/take.h"
#include "core/graph/graph-file.h"
#include "core/graph/project.h"
#include "core/io/any-file.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/mesh/texture.h"

static gboolean as_json, nests_in_betweens;

static const GOptionEntry info_options[] = {
    {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_("Print one JSON object")},
    {0},
};

static const GOptionEntry convert_options[] = {
    {"nest-in-betweens", 0, 0, G_OPTION_ARG_NONE, &nests_in_betweens,
     N_("In FBX, put in-betweens inside their shapes, for Maya and Unity. Blender cannot open such a file")},
    {0},
};

/* Each fact has a stable name for JSON, and a label for people. */
static void add_fact(JsonObject *facts, const char *name, const char *label, JsonNode *value)
{
    json_object_set_member(facts, name, value);
    if (as_json)
        return;
    g_autoptr(GString) text = g_string_new(mien_json_string(value));
    JsonArray *list = mien_json_array(value);
    for (guint i = 0; list && i < json_array_get_length(list); i++)
        g_string_append_printf(text, "%s%s", i > 0 ? ", " : "", json_array_get_string_element(list, i));
    if (mien_json_is_number(value))
        g_string_printf(text, "%.10g", json_node_get_double(value));
    if (text->len > 0)
        cli_print("%s: %s\n", label, text->str);
}

static void add_count(JsonObject *facts, const char *name, const char *label, gint64 count)
{
    add_fact(facts, name, label, json_node_init_int(json_node_alloc(), count));
}

static void add_text(JsonObject *facts, const char *name, const char *label, const char *id, const char *shown)
{
    add_fact(facts, name, label, json_node_init_string(json_node_alloc(), as_json ? id : shown));
}

static void add_names(JsonObject *facts, const char *name, const char *label, char *const *names, int count)
{
    g_autoptr(JsonArray) list = json_array_new();
    for (int i = 0; i < count; i++)
        json_array_add_string_element(list, names[i]);
    add_fact(facts, name, label, json_node_init_array(json_node_alloc(), list));
}

static void describe_locators(JsonObject *facts, const MienLocators *locators)
{
    add_count(facts, "locators", _("Locators"), locators->count);
    add_names(facts, "locator_names", _("Locator names"), locators->names, locators->count);
}

static void describe_mesh(JsonObject *facts, const MienMesh *mesh)
{
    const MienTopology *topology = mesh->topology;
    add_count(facts, "vertices", _("Vertices"), topology->vertex_count);
    add_count(facts, "faces", _("Faces"), topology->face_count);
    add_count(facts, "triangles", _("Triangles"), topology->triangle_count);
    add_count(facts, "uvs", _("UVs"), topology->uv_count);
    add_names(facts, "materials", _("Materials"), topology->material_names, topology->material_count);
    describe_locators(facts, mesh->locators);
    int textures = 0;
    for (int material = 0; material < MAX(topology->material_count, 1); material++)
        textures += mien_mesh_texture(mesh, material) != NULL;
    add_count(facts, "textures", _("Textures"), textures);
    if (mien_value_is(mesh, &mien_rig_type)) {
        const MienRig *rig = (const MienRig *)mesh;
        add_count(facts, "shapes", _("Shapes"), rig->shape_count);
        add_names(facts, "shape_names", _("Shape names"), rig->shape_names, rig->shape_count);
        add_names(facts, "corrective_names", _("Correctives"), rig->corrective_names, rig->corrective_count);
        add_names(facts, "joint_names", _("Joints"), rig->joints ? rig->joints->names : NULL,
                  rig->joints ? rig->joints->count : 0);
    }
}

static void describe_length(JsonObject *facts, const MienTake *take)
{
    double seconds = take->frame_count > 0 ? take->times[take->frame_count - 1] - take->times[0] : 0;
    add_count(facts, "frames", _("Frames"), take->frame_count);
    add_fact(facts, "seconds", _("Seconds"), json_node_init_double(json_node_alloc(), round(seconds * 1e4) / 1e4));
}

static void describe_take(JsonObject *facts, const MienTake *take)
{
    describe_length(facts, take);
    add_count(facts, "markers", _("Markers"), take->marker_count);
    add_names(facts, "marker_names", _("Marker names"), take->marker_names, take->marker_count);
    add_count(facts, "channels", _("Channels"), take->channel_count);
    add_names(facts, "channel_names", _("Channel names"), take->channel_names, take->channel_count);
}

static void describe_image(JsonObject *facts, const MienImage *image)
{
    add_count(facts, "width", _("Width"), image->width);
    add_count(facts, "height", _("Height"), image->height);
    add_count(facts, "channels", _("Channels"), image->channels);
    add_count(facts, "bits", _("Bits a channel"), 8 << image->depth);
}

static gpointer read_value(const char *path, GCancellable *cancellable, GError **error)
{
    g_autoptr(MienProgress) progress = mien_progress_new(cancellable);
    gpointer value = mien_any_file_read(path, progress, error);
    cli_remark_warnings(NULL, mien_progress_notes(progress));
    return value;
}

static gboolean holds_an_asset(const char *path)
{
    return mien_mesh_file_is(path) || g_file_test(path, G_FILE_TEST_IS_DIR);
}

static gboolean describe_asset(JsonObject *facts, const char *path, GCancellable *cancellable, GError **error)
{
    g_autoptr(MienProgress) progress = mien_progress_new(cancellable);
    g_auto(MienAsset) asset = {0};
    gboolean is_read = mien_asset_read(path, &asset, progress, error);
    cli_remark_warnings(NULL, mien_progress_notes(progress));
    if (!is_read)
        return FALSE;
    add_text(facts, "type", _("Type"), asset.mesh->value.type->id, _(asset.mesh->value.type->label));
    describe_mesh(facts, asset.mesh);
    if (asset.colour)
        add_count(facts, "tiles", _("Tiles of colour"), asset.colour->tile_count);
    if (asset.take)
        describe_length(facts, asset.take);
    return TRUE;
}

static gboolean describe_value(JsonObject *facts, const char *path, GCancellable *cancellable, GError **error)
{
    if (holds_an_asset(path))
        return describe_asset(facts, path, cancellable, error);
    g_autoptr(MienValue) value = read_value(path, cancellable, error);
    if (!value)
        return FALSE;
    add_text(facts, "type", _("Type"), value->type->id, _(value->type->label));
    if (mien_value_is(value, &mien_take_type))
        describe_take(facts, (MienTake *)value);
    else if (mien_value_is(value, &mien_map_type))
        describe_image(facts, ((MienMap *)value)->tiles[0].image);
    else if (mien_value_is(value, &mien_locators_type))
        describe_locators(facts, (MienLocators *)value);
    return TRUE;
}

static gboolean holds_a_graph(const char *path)
{
    return mien_path_has_suffix(path, MIEN_PROJECT_SUFFIX) || mien_path_has_suffix(path, MIEN_GRAPH_SUFFIX);
}

static gboolean describe_graph(JsonObject *facts, const char *path, GError **error)
{
    g_autoptr(MienStore) store = NULL;
    g_autoptr(MienGraph) graph = mien_source_load(path, &store, error);
    if (!graph)
        return FALSE;
    add_text(facts, "type", _("Type"), store ? "project" : "graph", store ? _("project") : _("graph"));
    add_count(facts, "nodes", _("Nodes"), graph->nodes->len);
    add_count(facts, "wires", _("Wires"), graph->wires->len);
    g_autofree char **inputs = g_new(char *, graph->inputs->len);
    for (guint i = 0; i < graph->inputs->len; i++)
        inputs[i] = ((MienExposedInput *)graph->inputs->pdata[i])->name;
    add_names(facts, "inputs", _("Inputs"), inputs, (int)graph->inputs->len);
    if (store)
        add_count(facts, "cache_bytes", _("Bytes in the cache"), (gint64)mien_store_cache_size(store));
    return TRUE;
}

static gboolean info(char **arguments, GCancellable *cancellable, GError **error)
{
    g_autoptr(JsonObject) facts = json_object_new();
    if (holds_a_graph(arguments[0]) ? !describe_graph(facts, arguments[0], error)
                                    : !describe_value(facts, arguments[0], cancellable, error))
        return FALSE;
    if (as_json)
        cli_print_json(facts);
    return TRUE;
}

static gboolean convert_graph(const char *source, const char *path, GError **error)
{
    g_autoptr(MienStore) old = NULL;
    g_autoptr(MienGraph) graph = mien_source_load(source, &old, error);
    if (!graph || mien_path_has_suffix(path, MIEN_GRAPH_SUFFIX))
        return graph && mien_graph_write(graph, path, error);
    g_autoptr(MienStore) store = mien_store_open(path, TRUE, error);
    return store && mien_project_write_graph(store, path, graph, MIEN_AUTHOR_ARTIST, error);
}

static gboolean convert_asset(const char *source, const char *path, GCancellable *cancellable, GError **error)
{
    g_autoptr(MienProgress) progress = mien_progress_new(cancellable);
    g_auto(MienAsset) asset = {.nests_in_betweens = nests_in_betweens};
    gboolean is_done =
        mien_asset_read(source, &asset, progress, error) && mien_any_file_write_asset(&asset, path, progress, error);
    cli_remark_warnings(NULL, mien_progress_notes(progress));
    return is_done;
}

static gboolean convert(char **arguments, GCancellable *cancellable, GError **error)
{
    if (holds_a_graph(arguments[1]))
        return convert_graph(arguments[0], arguments[1], error);
    if (holds_an_asset(arguments[0]))
        return convert_asset(arguments[0], arguments[1], cancellable, error);
    g_autoptr(MienValue) value = read_value(arguments[0], cancellable, error);
    return value && mien_any_file_write(value, arguments[1], error);
}

const CliCommand cli_info = {"info", "FILE", N_("Describe any file that Mien reads"), 1, 1, info_options, .run = info};
const CliCommand cli_convert = {
    "convert", "IN OUT", N_("Write a file in the format of OUT's extension"), 2, 2, convert_options, .run = convert};
