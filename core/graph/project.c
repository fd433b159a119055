#include "core/graph/project.h"

#include "core/base/file.h"
#include "core/base/json.h"
#include "core/graph/graph-file.h"
#include "core/graph/graph-private.h"
#include "core/graph/templates.h"

#include <unistd.h>

static gboolean starts_like_a_database(const char *path)
{
    static const char mark[] = "SQLite format 3";
    char start[sizeof mark] = "";
    int file = mien_file_open(path, NULL);
    if (file < 0)
        return FALSE;
    gboolean marked = read(file, start, sizeof start) == sizeof start && memcmp(start, mark, sizeof mark) == 0;
    close(file);
    return marked;
}

MienSourceKind mien_source_kind(const char *source)
{
    if (mien_path_has_suffix(source, MIEN_PROJECT_SUFFIX))
        return MIEN_SOURCE_PROJECT;
    if (mien_path_has_suffix(source, MIEN_GRAPH_SUFFIX))
        return MIEN_SOURCE_GRAPH_FILE;
    g_auto(GStrv) templates = mien_templates_list();
    if (g_strv_contains((const char *const *)templates, source) ||
        (!strchr(source, G_DIR_SEPARATOR) && !g_file_test(source, G_FILE_TEST_IS_REGULAR)))
        return MIEN_SOURCE_TEMPLATE;
    return starts_like_a_database(source) ? MIEN_SOURCE_PROJECT : MIEN_SOURCE_GRAPH_FILE;
}

MienGraph *mien_source_load(const char *source, MienStore **store, GError **error)
{
    MienSourceKind kind = mien_source_kind(source);
    if (kind == MIEN_SOURCE_TEMPLATE)
        return mien_template_load(source, error);
    if (kind == MIEN_SOURCE_GRAPH_FILE)
        return mien_graph_read(source, error);
    g_autoptr(MienStore) project = mien_store_open(source, FALSE, error);
    MienGraph *graph = project ? mien_project_read_graph(project, source, error) : NULL;
    if (graph)
        *store = g_steal_pointer(&project);
    return graph;
}

gboolean mien_project_author(MienStore *store, MienAuthor *author, GError **error)
{
    g_autofree char *text = NULL;
    if (!mien_store_read_work(store, "author", &text, error))
        return FALSE;
    *author = !text ? MIEN_AUTHOR_NOBODY : strcmp(text, "run") == 0 ? MIEN_AUTHOR_RUN : MIEN_AUTHOR_ARTIST;
    return TRUE;
}

static gboolean names_a_file(JsonNode *path)
{
    return mien_json_string(path) && g_file_test(mien_json_string(path), G_FILE_TEST_EXISTS);
}

/* `before` is the same graph, with its paths taken from where the project was saved. */
static void find_inputs_left_behind(MienGraph *graph, const MienGraph *before)
{
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i], *twin = before->nodes->pdata[i];
        for (int p = 0; node->type && p < mien_parameter_count(node->type->parameters); p++) {
            const MienParameter *parameter = &node->type->parameters[p];
            JsonNode *old_path = json_object_get_member(twin->parameters, parameter->id);
            if (parameter->kind == MIEN_PARAMETER_PATH && names_a_file(old_path) &&
                !names_a_file(json_object_get_member(node->parameters, parameter->id)))
                mien_members_set(node->parameters, parameter->id, old_path);
        }
    }
}

MienGraph *mien_project_read_graph(MienStore *store, const char *path, GError **error)
{
    g_autofree char *text = NULL;
    g_autofree char *saved_folder = NULL;
    if (!mien_store_read_work(store, "graph", &text, error) ||
        !mien_store_read_work(store, "folder", &saved_folder, error))
        return NULL;
    if (!text)
        return mien_graph_new();
    g_autofree char *folder = mien_path_folder(path);
    MienGraph *graph = mien_graph_parse(text, path, folder, error);
    if (graph && saved_folder && g_path_is_absolute(saved_folder) && strcmp(saved_folder, folder) != 0) {
        g_autoptr(MienGraph) before = mien_graph_parse(text, path, saved_folder, NULL);
        find_inputs_left_behind(graph, before);
    }
    return graph;
}

gboolean mien_project_write_graph(MienStore *store, const char *path, const MienGraph *graph, MienAuthor author,
                                  GError **error)
{
    g_autofree char *folder = mien_path_folder(path);
    g_autofree char *text = mien_graph_format(graph, folder);
    const char *entries[] = {"graph", text, "folder", folder, "author", author == MIEN_AUTHOR_RUN ? "run" : "artist",
                             NULL};
    return mien_store_write_work(store, entries, error);
}
