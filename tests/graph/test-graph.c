/* Edits, undo, graph files, projects and templates. */
#include "core/base/file.h"
#include "core/graph/document.h"
#include "core/graph/evaluation.h"
#include "core/graph/graph-file.h"
#include "core/graph/templates.h"
#include "tests/support/support.h"
#include "tests/support/toy-nodes.h"

#include <glib/gstdio.h>

#define PAIR "read:toy-read a:toy-add b:toy-add mesh:toy-mesh dot:reroute read.numbers>a.a a.sum>b.a a.sum>dot.in"
#define HEADER "{\"format\": \"miengraph\", \"version\": 1, "

static void assert_refused(MienGraph *graph, MienEdit edit, const char *reason)
{
    g_autofree char *before = mien_graph_format(graph, NULL);
    g_autoptr(GError) error = NULL;
    g_assert_false(mien_graph_edit(graph, &edit, &error));
    assert_contains(error->message, reason);
    g_autofree char *after = mien_graph_format(graph, NULL);
    g_assert_cmpstr(before, ==, after);
}

static MienEdit wire(const char *from_node, const char *from_port, const char *to_node, const char *to_port)
{
    return (MienEdit){MIEN_EDIT_CONNECT, to_node, to_port, .from_node = from_node, .from_port = from_port};
}

static void test_wrong_edits_change_nothing(void)
{
    g_autoptr(MienGraph) graph = toy_graph(PAIR);
    assert_refused(graph, wire("b", "sum", "a", "a"), "cycle: a → b → a");
    assert_refused(graph, wire("a", "sum", "a", "b"), "cycle: a → a");
    assert_refused(graph, wire("a", "sum", "mesh", "mesh"), "takes “mesh”");
    assert_refused(graph, wire("dot", "out", "mesh", "mesh"), "takes “mesh”");
    assert_refused(graph, wire("a", "sun", "b", "b"), "Did you mean “sum”?");
    assert_refused(graph, (MienEdit){MIEN_EDIT_ADD_NODE, "a", .text = "toy-add"}, "taken");
    assert_refused(graph, (MienEdit){MIEN_EDIT_ADD_NODE, "c", .text = "toy-ad"}, "Did you mean “toy-add”?");
    assert_refused(graph, (MienEdit){MIEN_EDIT_RENAME_NODE, "a", .text = "a.b"}, "dot");
}

static void test_assignments_are_checked(void)
{
    g_autoptr(MienGraph) graph = toy_graph(PAIR);
    g_assert_true(mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_EXPOSE, "a", "amount", "extra"}, NULL));
    g_assert_true(mien_graph_assign(graph, "extra", "2.5", NULL));
    g_assert_cmpfloat(json_object_get_double_member(mien_graph_node(graph, "a")->parameters, "amount"), ==, 2.5);
    static const char *const cases[][3] = {
        {"extar", "1", "“extra”?"},   {"a.amuont", "1", "“amount”?"},  {"raed.path", "x", "“read”?"},
        {"extra", "101", "0 to 100"}, {"extra", "2,5", "be a number"}, {"extra", "nan", "be a number"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_false(mien_graph_assign(graph, cases[i][0], cases[i][1], &error));
        g_assert_error(error, MIEN_ERROR, MIEN_ERROR_USAGE);
        assert_contains(error->message, cases[i][2]);
    }
}

static MienEdit random_edit(GRand *random, const MienGraph *pasted)
{
    static const char *const names[] = {"a", "b", "c", "d"};
    const char *node = names[g_rand_int_range(random, 0, 4)], *other = names[g_rand_int_range(random, 0, 4)];
    const MienEdit edits[] = {
        {MIEN_EDIT_ADD_NODE, node, .text = "toy-add"},
        {MIEN_EDIT_REMOVE_NODE, node},
        {MIEN_EDIT_RENAME_NODE, node, .text = other},
        {MIEN_EDIT_MOVE_NODE, node, .x = g_rand_double(random)},
        {MIEN_EDIT_EXPOSE, node, "amount", other},
        {MIEN_EDIT_INSERT, .graph = pasted},
        {MIEN_EDIT_DISCONNECT, node, "a"},
        wire(other, "sum", node, "a"),
        wire(other, "sum", node, "b"),
    };
    return edits[g_rand_int_range(random, 0, G_N_ELEMENTS(edits))];
}

static void test_random_edits_stay_valid_and_undo(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(MienGraph) pasted = toy_graph("a:toy-add b:toy-add a.sum>b.a");
    g_autoptr(MienDocument) document = mien_document_new(NULL, NULL);
    g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(states, mien_graph_format(mien_document_graph(document), NULL));
    for (int i = 0; i < 200; i++) {
        MienEdit edit = random_edit(random, pasted);
        if (!mien_document_edit(document, "edit", NULL, &edit, 1, NULL))
            continue;
        g_ptr_array_add(states, mien_graph_format(mien_document_graph(document), NULL));
        g_autoptr(MienGraph) reread = mien_graph_parse(states->pdata[states->len - 1], "state", NULL, NULL);
        g_assert_true(reread && mien_graph_validate(reread, NULL));
    }
    g_assert_cmpuint(states->len, >, 50);
    for (guint i = states->len - 1; i-- > 0;) {
        mien_document_undo(document);
        g_autofree char *text = mien_graph_format(mien_document_graph(document), NULL);
        g_assert_cmpstr(text, ==, states->pdata[i]);
    }
    g_assert_false(mien_document_modified(document));
    mien_document_redo(document);
    g_assert_true(mien_document_modified(document));
}

static void test_a_gesture_is_one_step(void)
{
    g_autoptr(MienDocument) document = mien_document_new(toy_graph(PAIR), NULL);
    for (int x = 1; x <= 6; x++) {
        g_assert_true(
            mien_document_edit(document, "Move", "drag", &(MienEdit){MIEN_EDIT_MOVE_NODE, "a", .x = x}, 1, NULL));
        if (x == 3)
            mien_document_end_gesture(document);
    }
    mien_document_undo(document);
    g_assert_cmpfloat(mien_graph_node(mien_document_graph(document), "a")->x, ==, 3);
    mien_document_undo(document);
    g_assert_null(mien_document_undo_label(document));

    const MienEdit half_wrong[] = {{MIEN_EDIT_REMOVE_NODE, "a"}, {MIEN_EDIT_REMOVE_NODE, "nothing"}};
    g_assert_false(mien_document_edit(document, "Delete", NULL, half_wrong, 2, NULL));
    g_assert_nonnull(mien_graph_node(mien_document_graph(document), "a"));
}

static void test_unknown_things_survive(void)
{
    const char *text =
        HEADER "\"studio\": {\"show\": 7},"
               "\"inputs\": [{\"name\": \"n\", \"parameter\": \"new.size\", \"hint\": 1}],"
               "\"nodes\": [{\"name\": \"new\", \"type\": \"from-the-future\", \"parameters\": {\"size\": [1, 2]}},"
               "{\"name\": \"a\", \"type\": \"toy-add\", \"colour\": \"red\", \"parameters\": {\"later\": 0.1}}],"
               "\"wires\": [{\"from\": \"new.out\", \"to\": \"a.a\", \"bend\": 3}]}";
    g_autoptr(MienGraph) graph = mien_graph_parse(text, "g", NULL, NULL);
    g_autoptr(MienGraph) copy = mien_graph_copy(graph);
    g_assert_true(mien_graph_validate(copy, NULL));
    g_autofree char *written = mien_graph_format(copy, NULL);
    static const char *const parts[] = {"\"show\": 7", "\"hint\": 1",    "from-the-future", "[1, 2]",
                                        "\"red\"",     "\"later\": 0.1", "\"bend\": 3"};
    for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
        assert_contains(written, parts[i]);
}

static void test_wrong_files_are_named(void)
{
    static const char *const cases[][2] = {
        {"[1]", "not a Mien graph"},
        {"{\"format\": \"miengraph\", \"version\": 2}", "newer Mien"},
        {HEADER "\"nodes\": [{\"name\": \"a\"", "cut short"},
        {HEADER "\"nodes\": 3}", "must be a list"},
        {HEADER "\"nodes\": [{\"name\": \"a\", \"type\": \"x\"}, {\"name\": \"a\", \"type\": \"x\"}]}",
         "entry 2 of “nodes”"},
        {HEADER "\"wires\": [{\"from\": \"a\", \"to\": \"b.c\"}]}", "node.port"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(mien_graph_parse(cases[i][0], "g.miengraph", NULL, &error));
        assert_contains(error->message, "g.miengraph");
        assert_contains(error->message, cases[i][1]);
    }
}

static void test_a_cycle_in_a_file_opens_and_does_not_run(void)
{
    g_autoptr(MienGraph) graph = mien_graph_parse(
        HEADER "\"nodes\": [{\"name\": \"a\", \"type\": \"reroute\"}, {\"name\": \"b\", \"type\": \"reroute\"}],"
               "\"wires\": [{\"from\": \"a.out\", \"to\": \"b.in\"}, {\"from\": \"b.out\", \"to\": \"a.in\"}]}",
        "g", NULL, NULL);
    g_assert_false(mien_graph_validate(graph, NULL));
    g_autoptr(MienStore) store = mien_store_open(NULL, TRUE, NULL);
    g_autoptr(MienEvaluation) evaluation = mien_evaluation_new(graph, store, NULL);
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_evaluation_fetch(evaluation, "b", NULL, NULL, NULL, &error));
    assert_contains(error->message, "cycle");
}

static void move(const char *from, const char *to)
{
    g_autofree char *source = test_path(from);
    g_autofree char *target = test_path(to);
    g_assert_cmpint(g_rename(source, target), ==, 0);
}

static void assert_reads(const char *document_path, const char *input_path)
{
    g_autofree char *path = test_path(document_path);
    g_autofree char *input = test_path(input_path);
    g_autoptr(MienDocument) document = mien_document_open(path, NULL);
    g_assert_cmpstr(
        json_object_get_string_member(mien_graph_node(mien_document_graph(document), "read")->parameters, "path"), ==,
        input);
}

static void test_inputs_are_found_after_a_move(void)
{
    g_autofree char *input = test_write("job/in/file", "1");
    MienGraph *graph = toy_graph(PAIR);
    g_assert_true(mien_graph_assign(graph, "read.path", input, NULL));
    g_autoptr(MienDocument) document = mien_document_new(graph, NULL);
    g_autofree char *project = test_path("job/work/p.mien");
    g_autofree char *graph_file = test_path("job/g.miengraph");
    g_assert_true(mien_document_save(document, project, NULL) && mien_document_save(document, graph_file, NULL));

    move("job", "moved");
    assert_reads("moved/work/p.mien", "moved/in/file");
    assert_reads("moved/g.miengraph", "moved/in/file");
    move("moved", "job");
    move("job/work/p.mien", "far/away/p.mien");
    assert_reads("far/away/p.mien", "job/in/file");
}

static void test_templates(void)
{
    g_autoptr(MienGraph) mine = toy_graph(PAIR);
    g_autofree char *folder = mien_templates_folder();
    g_autofree char *path = g_build_filename(folder, "mine.miengraph", NULL);
    g_assert_true(mien_graph_write(mine, path, NULL));
    g_auto(GStrv) names = mien_templates_list();
    g_assert_cmpstr(names[g_strv_length(names) - 1], ==, "mine");
    for (int i = 0; names[i]; i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(MienGraph) graph = mien_template_load(names[i], &error);
        g_assert_no_error(error);
        mien_graph_validate(graph, &error);
        g_assert_no_error(error);
        for (guint n = 0; n < graph->nodes->len; n++)
            g_assert_nonnull(((MienNode *)graph->nodes->pdata[n])->type);
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    toy_nodes_register();
    g_test_add_func("/edit/wrong-edits-change-nothing", test_wrong_edits_change_nothing);
    g_test_add_func("/edit/assignments-are-checked", test_assignments_are_checked);
    g_test_add_func("/document/random-edits-stay-valid-and-undo", test_random_edits_stay_valid_and_undo);
    g_test_add_func("/document/a-gesture-is-one-step", test_a_gesture_is_one_step);
    g_test_add_func("/document/inputs-are-found-after-a-move", test_inputs_are_found_after_a_move);
    g_test_add_func("/graph-file/unknown-things-survive", test_unknown_things_survive);
    g_test_add_func("/graph-file/wrong-files-are-named", test_wrong_files_are_named);
    g_test_add_func("/graph-file/a-cycle-opens-and-does-not-run", test_a_cycle_in_a_file_opens_and_does_not_run);
    g_test_add_func("/templates/load-and-validate", test_templates);
    return g_test_run();
}
