#include "core/editing/catalogue.h"

#include "core/base/file.h"
#include "core/editing/library.h"
#include "core/editing/linking.h"
#include "core/graph/registry.h"

enum { WORD_START_SCORE = 8, RUN_SCORE = 7, TEXT_START_SCORE = 4, NO_MATCH = G_MININT / 2 };

/* A match in the label beats any in the id or the family, which beats a word of the help. */
enum { LABEL_RANK = 2000, ID_RANK = 1000 };

static void free_offer(gpointer data)
{
    MienOffer *offer = data;
    mien_diagram_free(offer->diagram);
    g_free(offer);
}

static void add_offer(GPtrArray *catalogue, const MienGraph *fragment)
{
    g_autoptr(MienDiagram) diagram = mien_diagram_new(fragment, NULL);
    const MienCard *card = diagram->cards->len == 1 ? diagram->cards->pdata[0] : NULL;
    const MienNodeType *type = card && card->node ? card->node->type : NULL;
    if (!type && !(card && card->box))
        return;
    MienOffer *offer = g_new(MienOffer, 1);
    *offer = (MienOffer){g_steal_pointer(&diagram), card, type ? _(type->family) : _("Library"),
                         type ? _(type->help) : card->box->note};
    g_ptr_array_add(catalogue, offer);
}

static MienGraph *one_node(const char *type_id, GError **error)
{
    g_autoptr(MienGraph) graph = mien_graph_new();
    if (!mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_ADD_NODE, type_id, .text = type_id}, error))
        return NULL;
    return g_steal_pointer(&graph);
}

GPtrArray *mien_catalogue_new(void)
{
    GPtrArray *catalogue = g_ptr_array_new_with_free_func(free_offer);
    for (int i = 0; i < mien_registry_count(); i++) {
        g_autoptr(MienGraph) fragment = one_node(mien_registry_get(i)->id, NULL);
        add_offer(catalogue, fragment);
    }
    g_autoptr(GPtrArray) groups = mien_library_groups();
    for (guint i = 0; i < groups->len; i++)
        add_offer(catalogue, groups->pdata[i]);
    return catalogue;
}

/* Lower case, with accents split off and dropped. */
static gunichar *fold(const char *text, glong *length)
{
    g_autofree char *lower = g_utf8_casefold(text, -1);
    g_autofree char *split = g_utf8_normalize(lower, -1, G_NORMALIZE_ALL);
    gunichar *letters = g_utf8_to_ucs4_fast(split ? split : "", -1, NULL);
    *length = 0;
    for (const gunichar *letter = letters; *letter; letter++)
        if (!g_unichar_ismark(*letter))
            letters[(*length)++] = *letter;
    return letters;
}

int mien_fuzzy_score(const char *query, const char *text)
{
    glong query_length, length;
    g_autofree gunichar *wanted = fold(query, &query_length);
    g_autofree gunichar *letters = fold(text, &length);
    /* ending[i + 1] is the best score of the query so far with its last letter at i. */
    g_autofree int *ending = g_new0(int, length + 1);
    int best = 0;
    gboolean first = TRUE;
    for (glong q = 0; q < query_length; q++) {
        if (g_unichar_isspace(wanted[q]))
            continue;
        int earlier = first ? 0 : NO_MATCH, just_before = NO_MATCH;
        best = NO_MATCH;
        for (glong i = 0; i < length; i++) {
            int bonus = i == 0 ? WORD_START_SCORE + TEXT_START_SCORE
                               : (g_unichar_isalnum(letters[i - 1]) ? 0 : WORD_START_SCORE);
            int reached = MAX(earlier, just_before + RUN_SCORE);
            just_before = first ? NO_MATCH : ending[i + 1];
            earlier = MAX(earlier, just_before);
            ending[i + 1] = letters[i] == wanted[q] && reached >= 0 ? reached + bonus : NO_MATCH;
            best = MAX(best, ending[i + 1]);
        }
        first = FALSE;
    }
    return MAX(best, -1);
}

static int score_offer(const MienOffer *offer, const char *query)
{
    int score = mien_fuzzy_score(query, offer->card->label);
    if (score >= 0)
        return LABEL_RANK + score;
    score = offer->card->node ? mien_fuzzy_score(query, offer->card->node->type_id) : -1;
    if (score >= 0 || g_str_match_string(query, offer->family, TRUE))
        return ID_RANK + score;
    return offer->help && g_str_match_string(query, offer->help, TRUE) ? 0 : -1;
}

static int compare_scores(gconstpointer a, gconstpointer b, gpointer scores)
{
    return GPOINTER_TO_INT(g_hash_table_lookup(scores, *(gpointer const *)b)) -
           GPOINTER_TO_INT(g_hash_table_lookup(scores, *(gpointer const *)a));
}

GPtrArray *mien_catalogue_search(const GPtrArray *catalogue, const char *query, const MienSocket *socket)
{
    GPtrArray *found = g_ptr_array_new();
    g_autoptr(GHashTable) scores = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < catalogue->len; i++) {
        MienOffer *offer = catalogue->pdata[i];
        int score = score_offer(offer, query);
        if (score < 0 || (socket && !mien_card_best_socket(offer->card, socket->type, !socket->is_input)))
            continue;
        g_hash_table_insert(scores, offer, GINT_TO_POINTER(score));
        g_ptr_array_add(found, offer);
    }
    g_ptr_array_sort_with_data(found, compare_scores, scores);
    return found;
}

/* The first that fits wins, so a folder of scans with their textures is scans, and one with shapes/ is a rig. */
static const struct {
    const char *type_id;
    gboolean reads_folders;
    const char *endings[8];
} importers[] = {
    {"rig-import", TRUE, {"/shapes", "/generic_neutral_mesh.obj", "/FaceXModel"}},
    {"scan-import", TRUE, {".obj", ".ply", ".stl"}},
    {"rig-import", FALSE, {".glb", ".gltf", ".fbx"}},
    {"take-import", FALSE, {".trc", ".c3d", ".bvh", ".csv"}},
    {"image-import", TRUE, {".png", ".jpg", ".jpeg", ".tif", ".tiff", ".exr"}},
};

static gboolean ends_in_any(const char *name, const char *const *endings)
{
    g_autofree char *path = g_strconcat("/", name, NULL);
    for (int i = 0; endings[i]; i++)
        if (mien_path_has_suffix(path, endings[i]))
            return TRUE;
    return FALSE;
}

static const char *choose_importer(const char *path)
{
    g_auto(GStrv) contents = mien_folder_list(path, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(importers); i++) {
        gboolean fits = !contents && importers[i].endings[0][0] == '.' && ends_in_any(path, importers[i].endings);
        for (int n = 0; contents && importers[i].reads_folders && contents[n] && !fits; n++)
            fits = ends_in_any(contents[n], importers[i].endings);
        if (fits)
            return importers[i].type_id;
    }
    return NULL;
}

MienGraph *mien_import_fragment(const char *path, GError **error)
{
    const char *type_id = choose_importer(path);
    if (!type_id) {
        g_autofree char *name = g_filename_display_basename(path);
        mien_fail(error, MIEN_ERROR_INPUT, _("Mien cannot import “%s”. Drop a mesh, a rig, a take or images."), name);
        return NULL;
    }
    g_autoptr(MienGraph) graph = one_node(type_id, error);
    g_autoptr(JsonNode) value = json_node_init_string(json_node_alloc(), path);
    if (!graph || !mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_SET_PARAMETER, type_id, "path", .value = value}, error))
        return NULL;
    return g_steal_pointer(&graph);
}

gboolean mien_import_is_file(const char *path)
{
    return !g_file_test(path, G_FILE_TEST_IS_DIR) && choose_importer(path);
}
