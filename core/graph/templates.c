#include "core/graph/templates.h"

#include "core/base/file.h"
#include "core/base/suggest.h"
#include "core/graph/graph-file.h"

#include <gio/gio.h>

/* In the order that a newcomer should meet them. */
static const char *const built_in[] = {
    "scan-to-rig", "wrap-scans",        "reconstruct-rig",   "solve-mocap",  "fit-landmarks", "edit-identity",
    "rig-to-head", "performance-clips", "compress-textures", "optical-flow", "physical-skin", NULL,
};

char *mien_templates_folder(void)
{
    return g_build_filename(g_get_user_data_dir(), "mien", "templates", NULL);
}

gboolean mien_template_is_built_in(const char *name)
{
    return g_strv_contains(built_in, name);
}

GStrv mien_templates_list(void)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    g_strv_builder_addv(names, (const char **)built_in);
    g_autofree char *folder = mien_templates_folder();
    g_auto(GStrv) files = mien_folder_list(folder, NULL);
    for (int i = 0; files && files[i]; i++) {
        g_autofree char *name = mien_path_stem(files[i]);
        if (g_str_has_suffix(files[i], MIEN_GRAPH_SUFFIX) && !mien_template_is_built_in(name))
            g_strv_builder_add(names, name);
    }
    return g_strv_builder_end(names);
}

static void translate(char **text)
{
    g_autofree char *original = *text;
    *text = original ? g_strdup(_(original)) : NULL;
}

static MienGraph *load_built_in(const char *name, GError **error)
{
    g_autofree char *resource = g_strconcat("/org/mien/Mien/templates/", name, MIEN_GRAPH_SUFFIX, NULL);
    g_autoptr(GBytes) contents = g_resources_lookup_data(resource, G_RESOURCE_LOOKUP_FLAGS_NONE, error);
    MienGraph *graph = contents ? mien_graph_parse(g_bytes_get_data(contents, NULL), name, NULL, error) : NULL;
    if (graph) {
        translate(&graph->title);
        translate(&graph->description);
        for (guint i = 0; i < graph->nodes->len; i++)
            translate(&((MienNode *)graph->nodes->pdata[i])->label);
    }
    return graph;
}

MienGraph *mien_template_load(const char *name, GError **error)
{
    if (mien_template_is_built_in(name))
        return load_built_in(name, error);

    g_auto(GStrv) names = mien_templates_list();
    if (g_strv_contains((const char *const *)names, name)) {
        g_autofree char *folder = mien_templates_folder();
        g_autofree char *path = g_strconcat(folder, G_DIR_SEPARATOR_S, name, MIEN_GRAPH_SUFFIX, NULL);
        return mien_graph_read(path, error);
    }
    g_autoptr(GPtrArray) choices = g_ptr_array_new();
    for (int i = 0; names[i]; i++)
        g_ptr_array_add(choices, names[i]);
    g_autofree char *suggestion = mien_suggest(name, choices);
    mien_fail(error, MIEN_ERROR_USAGE, _("There is no template or file named “%s”. %s"), name, suggestion);
    return NULL;
}
