#include "core/sample/sample-graphs.h"

#include "core/capture/lips.h"
#include "core/graph/edit.h"
#include "core/graph/graph-file.h"
#include "core/graph/templates.h"
#include "core/io/image/image-file.h"
#include "core/sample/keys.h"
#include "core/sample/studio.h"

/* Templates name their inputs alike, so one table serves them all. */
static const struct {
    const char *input, *path;
} files[] = {
    {"template", "template"},
    {"scans", "scans"},
    {"take", "take.trc"},
    {"expressions", "truth/wrapped"},
    {"rig", "truth/rig"},
    {"images", "images"},
    {"from", "flow/from.png"},
    {"to", "flow/to.png"},
    {"tracks", "tracks"},
    {"cameras", "cameras"},
    {"sculpt", "sculpt/smaller_nose.obj"},
    {"head", "template/neutral.obj"},
    {"neutral", "truth/rig/neutral.obj"},
    {"takes", "takes"},
    {"footage", "footage"},
};

/* Coarser than the templates' own, so that the sample runs in moments. */
static const struct {
    const char *template, *name, *value;
} settings[] = {
    {"physical-skin", "skin.elements", "3000"},
    {"physical-skin", "optimise.samples", "80"},
    {"physical-skin", "optimise.iterations", "5"},
    {"physical-skin", "mould.cell", "2"},
};

/* The parameter of a node that depends on the sample's texture size, or NULL. */
static const char *sized_parameter(const MienNode *node)
{
    if (g_str_equal(node->type_id, "lip-bones"))
        return MIEN_LIP_PARAMETER;
    return node->type && mien_node_type_parameter(node->type, "size") ? "size" : NULL;
}

static JsonNode *sized_value(const MienNode *node, int texture_size)
{
    if (g_str_equal(node->type_id, "lip-bones"))
        return mien_sample_keyed_bones(mien_studio_frame_rate(texture_size));
    gboolean is_filmed = g_str_equal(node->type_id, "project-footage");
    return json_node_init_int(json_node_alloc(), is_filmed ? mien_studio_map_size(texture_size) : texture_size);
}

static gboolean fit_to_size(MienGraph *graph, const char *folder, GError **error)
{
    g_autofree char *path = g_build_filename(folder, "images", "neutral.png", NULL);
    g_autoptr(MienImage) image = NULL;
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        const char *parameter = sized_parameter(node);
        if (!parameter)
            continue;
        image = image ? image : mien_image_read(path, MIEN_CONTENT_COLOUR, error);
        g_autoptr(JsonNode) value = image ? sized_value(node, image->width) : NULL;
        if (!value ||
            !mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_SET_PARAMETER, node->name, parameter, .value = value}, error))
            return FALSE;
    }
    return TRUE;
}

MienGraph *mien_sample_graph(const char *template_name, const char *folder, GError **error)
{
    g_autoptr(MienGraph) graph = mien_template_load(template_name, error);
    for (gsize i = 0; graph && i < G_N_ELEMENTS(files); i++) {
        g_autofree char *path = g_build_filename(folder, files[i].path, NULL);
        if (mien_graph_input(graph, files[i].input) && !mien_graph_assign(graph, files[i].input, path, error))
            return NULL;
    }
    for (gsize i = 0; graph && i < G_N_ELEMENTS(settings); i++)
        if (strcmp(settings[i].template, template_name) == 0 &&
            !mien_graph_assign(graph, settings[i].name, settings[i].value, error))
            return NULL;
    return graph && fit_to_size(graph, folder, error) ? g_steal_pointer(&graph) : NULL;
}

gboolean mien_sample_write_graphs(const char *folder, GError **error)
{
    g_auto(GStrv) names = mien_templates_list();
    for (int i = 0; names[i] && mien_template_is_built_in(names[i]); i++) {
        g_autoptr(MienGraph) graph = mien_sample_graph(names[i], folder, error);
        g_autofree char *path = g_strconcat(folder, G_DIR_SEPARATOR_S, names[i], MIEN_GRAPH_SUFFIX, NULL);
        if (!graph || !mien_graph_write(graph, path, error))
            return FALSE;
    }
    return TRUE;
}
