/* Diagrams, and the operations on their cards. */
#include "core/editing/layout.h"
#include "core/editing/linking.h"
#include "core/editing/picking.h"
#include "core/editing/recipe.h"
#include "core/editing/selection.h"
#include "core/graph/graph-file.h"
#include "core/graph/templates.h"
#include "tests/support/support.h"
#include "tests/support/toy-nodes.h"

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* One source feeds two nodes, which feed a third, which is exported. */
#define DIAMOND                                                                                                        \
    "read:toy-read left:toy-add right:toy-rest join:toy-add write:toy-write read.numbers>left.a read.numbers>right.a " \
    "left.sum>join.a right.offset>join.b join.sum>write.a"

static const char *source_of(const MienGraph *graph, const char *node, const char *port)
{
    const MienWire *wire = mien_graph_wire_into(graph, node, port);
    return wire ? wire->from.node : NULL;
}

static MienDiagram *look(const MienDraft *draft, const char *level)
{
    return mien_diagram_new(mien_draft_graph(draft), level);
}

static MienDraft *draft_of(const char *description)
{
    g_autoptr(MienGraph) graph = toy_graph(description);
    return mien_draft_new(graph);
}

static void group(MienDraft *draft, const char *const *names)
{
    g_autoptr(MienDiagram) diagram = look(draft, NULL);
    g_free(mien_draft_group(draft, diagram, names));
}

static void test_one_undo_step(void)
{
    g_autoptr(MienDocument) document = mien_document_new(toy_graph(DIAMOND), NULL);
    g_autofree char *before = mien_graph_format(mien_document_graph(document), NULL);
    g_autoptr(MienDraft) draft = mien_draft_new(mien_document_graph(document));
    group(draft, NAMES("left", "right"));
    g_assert_true(mien_draft_commit(draft, document, "Group", NULL, NULL));
    g_autofree char *drafted = mien_graph_format(mien_draft_graph(draft), NULL);
    g_autofree char *committed = mien_graph_format(mien_document_graph(document), NULL);
    g_assert_cmpstr(committed, ==, drafted);
    mien_document_undo(document);

    g_autoptr(MienDraft) spoilt = mien_draft_new(mien_document_graph(document));
    g_autoptr(GError) error = NULL;
    mien_draft_edit(spoilt, &(MienEdit){MIEN_EDIT_REMOVE_NODE, "write"});
    mien_draft_edit(spoilt, &(MienEdit){MIEN_EDIT_REMOVE_NODE, "nobody"});
    g_assert_false(mien_draft_commit(spoilt, document, "Delete", NULL, &error));
    g_assert_error(error, MIEN_ERROR, MIEN_ERROR_USAGE);
    g_autofree char *after = mien_graph_format(mien_document_graph(document), NULL);
    g_assert_cmpstr(after, ==, before);
}

static void test_group_ports(void)
{
    g_autoptr(MienGraph) flat = toy_graph(DIAMOND);
    g_autoptr(MienDraft) draft = mien_draft_new(flat);
    group(draft, NAMES("left", "right", "join"));
    g_autoptr(MienDiagram) top = look(draft, NULL);
    const MienCard *card = mien_diagram_card(top, "group.1");
    g_assert_cmpuint(top->cards->len, ==, 3);
    g_assert_cmpuint(top->links->len, ==, 2);   /* both wires from "read" come in by one port */
    g_assert_cmpuint(card->inputs->len, ==, 2); /* that, and the free "b" of "left" */
    g_assert_cmpuint(card->outputs->len, ==, 1);
    g_assert_cmpstr(mien_card_result(top, card), ==, "join");
    g_assert_cmpstr(mien_card_result(top, mien_diagram_card(top, "write")), ==, "join");

    g_autoptr(MienDraft) branches = mien_draft_new(flat);
    group(branches, NAMES("left", "right"));
    g_autoptr(MienDiagram) branched = look(branches, NULL);
    g_assert_cmpstr(((MienSocket *)mien_diagram_card(branched, "group.1")->outputs->pdata[1])->label, ==, "Rest");

    g_autoptr(MienDiagram) inside = look(draft, "group.1");
    g_assert_null(mien_diagram_card(inside, "read"));
    g_assert_cmpuint(inside->links->len, ==, 6);

    g_strfreev(mien_draft_ungroup(draft, top, "group.1"));
    g_assert_true(mien_recipes_equal(mien_draft_graph(draft), flat));
    g_assert_cmpuint(json_object_get_size(mien_draft_graph(draft)->extra), ==, 0);
    const MienNode *join = mien_graph_node(mien_draft_graph(draft), "join");
    g_assert_cmpuint(json_object_get_size(join->extra), ==, 0);
    g_assert_true(join->x == 0 && join->y == 0);
}

static void test_nested_groups(void)
{
    g_autoptr(MienDraft) draft = draft_of(DIAMOND);
    group(draft, NAMES("left"));
    group(draft, NAMES("group.1", "join"));
    g_autoptr(MienDiagram) top = look(draft, NULL);
    g_assert_cmpuint(mien_diagram_card(top, "group.2")->members->len, ==, 2);

    g_auto(GStrv) copies = mien_draft_duplicate(draft, top, NAMES("group.2"), (MienPoint){0, 300});
    g_autoptr(MienDiagram) doubled = look(draft, NULL);
    g_assert_cmpuint(g_strv_length(copies), ==, 1);
    g_assert_cmpstr(mien_diagram_card_for_node(doubled, "left-2")->name, ==, copies[0]);
    g_assert_cmpfloat(mien_diagram_card(doubled, copies[0])->bounds.y, ==,
                      mien_diagram_card(top, "group.2")->bounds.y + 300);
    g_assert_cmpstr(source_of(doubled->graph, "join-2", "a"), ==, "left-2");
    g_assert_cmpstr(source_of(doubled->graph, "join-2", "b"), ==, "right");
    g_autoptr(MienDiagram) inside = look(draft, copies[0]);
    g_assert_cmpint(mien_diagram_card_for_node(inside, "left-2")->kind, ==, MIEN_CARD_GROUP);

    mien_draft_delete(draft, doubled, NAMES("group.2"), FALSE);
    g_autoptr(MienDiagram) left = look(draft, NULL);
    g_assert_cmpuint(left->boxes->len, ==, 2);
    g_assert_null(mien_graph_node(left->graph, "left"));
}

static void test_damaged_boxes(void)
{
    g_autoptr(MienGraph) graph = mien_graph_parse(
        "{\"format\": \"miengraph\", \"version\": 1, \"nodes\": ["
        " {\"name\": \"a\", \"type\": \"reroute\", \"group\": \"group.1\"},"
        " {\"name\": \"b\", \"type\": \"reroute\", \"group\": \"backdrop.1\"},"
        " {\"name\": \"c\", \"type\": \"future\", \"group\": 7}],"
        "\"wires\": [{\"from\": \"a.out\", \"to\": \"b.in\"}, {\"from\": \"b.out\", \"to\": \"a.in\"},"
        " {\"from\": \"b.out\", \"to\": \"c.novel\"}, {\"from\": \"gone.out\", \"to\": \"c.other\"}],"
        "\"boxes\": {\"group.1\": {\"group\": \"group.2\"}, \"group.2\": {\"group\": \"group.1\"}, \"group.3\": 3,"
        " \"backdrop.1\": {\"colour\": 1e30, \"bounds\": [1, \"x\"], \"group\": \"group.9\", \"novel\": true}}}",
        "damaged", NULL, NULL);
    g_autoptr(MienDiagram) diagram = mien_diagram_new(graph, "backdrop.1");
    g_assert_null(diagram->level);
    for (const char *const *name = NAMES("a", "b", "c"); *name; name++)
        g_assert_nonnull(mien_diagram_card_for_node(diagram, *name));
    g_assert_cmpuint(diagram->links->len, ==, 3);

    g_autoptr(MienDraft) draft = mien_draft_new(graph);
    mien_draft_arrange(draft, diagram, NAMES("group.1", "b", "c"));
    mien_draft_move(draft, diagram, NAMES("backdrop.1"), (MienPoint){5, 5});
    g_autofree char *text = mien_graph_format(mien_draft_graph(draft), NULL);
    assert_contains(text, "\"novel\": true");
}

static void test_dissolve(void)
{
    g_autoptr(MienDraft) draft =
        draft_of("rig:rig-import scans:scan-import wrap:locator-solve align:flow-align "
                 "out:export-mesh bake:bake-normal rig.rig>wrap.template scans.scans>wrap.scan "
                 "rig.rig>align.template scans.scans>align.scans wrap.wrap>align.wraps "
                 "align.wraps>out.mesh align.wraps>bake.wrap");
    g_autoptr(MienDiagram) diagram = look(draft, NULL);
    mien_draft_delete(draft, diagram, NAMES("align"), TRUE);
    /* The rig and the scans are meshes too, but the wrap is what the node stood for. */
    g_assert_cmpstr(source_of(mien_draft_graph(draft), "out", "mesh"), ==, "wrap");
    mien_draft_delete(draft, diagram, NAMES("wrap"), TRUE);
    g_assert_null(source_of(mien_draft_graph(draft), "bake", "wrap"));
}

static void test_refusals(void)
{
    g_autoptr(MienDraft) draft =
        draft_of("rig:rig-import dot:reroute one:toy-add two:toy-add dot.out>one.a one.sum>two.a");
    g_autoptr(MienDiagram) diagram = look(draft, NULL);
    const MienSocket *rig = mien_diagram_card(diagram, "rig")->outputs->pdata[0];
    const MienSocket *dot = mien_diagram_card(diagram, "dot")->inputs->pdata[0];
    const MienSocket *sum = mien_diagram_card(diagram, "two")->outputs->pdata[0];
    const struct {
        const MienSocket *a, *b;
        const char *reason;
    } cases[] = {{rig, dot, "“pose”"}, {dot, sum, "cycle"}, {rig, sum, "Both are outputs"}};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_false(mien_diagram_can_link(diagram, cases[i].a, cases[i].b, &error));
        assert_contains(error->message, cases[i].reason);
    }
}

static void test_arrange(void)
{
    g_autoptr(MienGraph) graph = mien_template_load("scan-to-rig", NULL);
    g_autoptr(MienDraft) draft = mien_draft_new(graph);
    g_autoptr(MienDiagram) before = look(draft, NULL);
    g_auto(GStrv) names = mien_diagram_names_in(before, mien_diagram_bounds(before, NULL));
    mien_draft_arrange(draft, before, (const char *const *)names);
    g_autoptr(MienDiagram) after = look(draft, NULL);
    g_assert_true(mien_recipes_equal(graph, after->graph));
    for (guint i = 0; i < after->links->len; i++) {
        const MienLink *link = &g_array_index(after->links, MienLink, i);
        g_assert_cmpfloat(mien_socket_point(link->from).x, <, mien_socket_point(link->to).x);
    }
    for (guint i = 0; i < after->cards->len; i++) {
        g_auto(GStrv) touched = mien_diagram_names_in(after, ((MienCard *)after->cards->pdata[i])->bounds);
        g_assert_cmpuint(g_strv_length(touched), ==, 1);
    }
}

/* A node that gains a port grows, and may come to cover another. */
static void test_templates_are_tidy(void)
{
    g_auto(GStrv) templates = mien_templates_list();
    for (int t = 0; templates[t]; t++) {
        g_autoptr(MienGraph) graph = mien_template_load(templates[t], NULL);
        g_autoptr(MienDiagram) diagram = mien_diagram_new(graph, NULL);
        for (guint i = 0; i < diagram->cards->len; i++) {
            const MienCard *card = diagram->cards->pdata[i];
            g_auto(GStrv) touched = mien_diagram_names_in(diagram, card->bounds);
            if (card->kind != MIEN_CARD_BACKDROP && g_strv_length(touched) > 1) {
                g_test_message("in %s, %s covers %s", templates[t], touched[0], touched[1]);
                g_test_fail();
            }
        }
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    toy_nodes_register();
    g_test_add_func("/diagram/one-undo-step", test_one_undo_step);
    g_test_add_func("/diagram/group-ports", test_group_ports);
    g_test_add_func("/diagram/nested-groups", test_nested_groups);
    g_test_add_func("/diagram/damaged-boxes", test_damaged_boxes);
    g_test_add_func("/diagram/dissolve", test_dissolve);
    g_test_add_func("/diagram/refusals", test_refusals);
    g_test_add_func("/diagram/arrange", test_arrange);
    g_test_add_func("/diagram/templates-are-tidy", test_templates_are_tidy);
    return g_test_run();
}
