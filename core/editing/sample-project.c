#include "core/editing/sample-project.h"

#include "core/base/json.h"
#include "core/base/parallel.h"
#include "core/graph/document.h"
#include "core/graph/project.h"
#include "core/sample/sample-graphs.h"

static char *sample_folder(void)
{
    return g_build_filename(g_get_user_cache_dir(), "mien", "sample-" MIEN_VERSION, NULL);
}

char *mien_sample_project_path(void)
{
    g_autofree char *folder = sample_folder();
    return g_build_filename(folder, "sample" MIEN_PROJECT_SUFFIX, NULL);
}

gboolean mien_sample_project_prepare(const MienSampleOptions *options, MienProgress *progress, GError **error)
{
    static GMutex lock; /* two windows may ask at once */
    MIEN_LOCK(&lock);
    g_autofree char *folder = sample_folder(), *path = mien_sample_project_path();
    /* The project is written last, so if it is there, all is. */
    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return TRUE;
    if (!mien_sample_write(folder, options, progress, error))
        return FALSE;
    MienGraph *graph = mien_sample_graph("scan-to-rig", folder, error);
    g_autoptr(MienDocument) document = graph ? mien_document_new(graph, error) : NULL;
    return document && mien_document_save(document, path, error);
}

char *mien_sample_project_input(const char *template_name, const char *name)
{
    g_autofree char *folder = sample_folder();
    g_autoptr(MienGraph) graph = mien_sample_graph(template_name, folder, NULL);
    const MienExposedInput *input = graph ? mien_graph_input(graph, name) : NULL;
    if (!input)
        return NULL;
    JsonObject *parameters = mien_graph_node(graph, input->parameter.node)->parameters;
    return g_strdup(mien_json_string(json_object_get_member(parameters, input->parameter.id)));
}
