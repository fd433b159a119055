#include "core/view/placing.h"

#include "core/io/matches-json.h"

#define PARAMETER "locators"

static JsonObject *data_of(const MienGraph *graph, const char *name)
{
    const MienNode *node = mien_graph_node(graph, name);
    return node ? mien_member_object(node->parameters, PARAMETER) : NULL;
}

MienLocators *mien_placed_locators(const MienGraph *graph, MienLocatorOwner owner, const MienMesh *mesh)
{
    JsonObject *data = data_of(graph, owner.node);
    MienMesh holder = {.locators = mien_value_ref(mesh->locators)};
    /* Damaged data is the node's to report. */
    mien_locators_place(&holder, owner.item ? mien_member_object(data, owner.item) : data, owner.node, NULL);
    return holder.locators;
}

MienLocators *mien_placed_markers(const MienGraph *graph, const char *node, const MienMatches *matches)
{
    g_autoptr(MienLocators) corrected = mien_corrections_parse(data_of(graph, node), matches->face.locators, NULL);
    MienLocators *places = mien_locators_new();
    for (int i = 0; i < matches->seen->count; i++) {
        const char *name = matches->seen->names[i];
        const MienLocators *source =
            corrected && mien_locators_find(corrected, name) >= 0 ? corrected : matches->places;
        int index = mien_locators_find(source, name);
        if (index >= 0 && !isnan(source->points[index].x))
            mien_locators_set(places, name, source->points[index]);
    }
    return places;
}

gboolean mien_locator_is_changed(const MienGraph *graph, MienLocatorOwner owner, const char *name)
{
    JsonObject *data = data_of(graph, owner.node), *placed = owner.item ? mien_member_object(data, owner.item) : data;
    return placed && name && json_object_has_member(placed, name);
}

/* A graph's JSON is sealed. The copy can be changed, and shares the members. */
static JsonObject *copy_object(JsonObject *object)
{
    JsonObject *copy = json_object_new();
    g_autoptr(GList) names = object ? json_object_get_members(object) : NULL;
    for (const GList *name = names; name; name = name->next)
        json_object_set_member(copy, name->data, json_node_ref(json_object_get_member(object, name->data)));
    return copy;
}

static void apply_change(JsonObject *placed, const MienLocatorChange *change)
{
    if (change->is_reverted) {
        json_object_remove_member(placed, change->name);
    } else if (change->locator) {
        json_object_set_string_member(placed, change->name, change->locator);
    } else if (change->point) {
        JsonObject *point = mien_member_add_object(placed, change->name);
        mien_member_set_float(point, "x", change->point->x);
        mien_member_set_float(point, "y", change->point->y);
        mien_member_set_float(point, "z", change->point->z);
    } else {
        json_object_set_null_member(placed, change->name);
    }
}

gboolean mien_place_locators(MienDocument *document, const char *label, MienLocatorOwner owner,
                             const MienLocatorChange *changes, int count, GError **error)
{
    g_autoptr(JsonObject) data = copy_object(data_of(mien_document_graph(document), owner.node));
    JsonObject *placed = data;
    if (owner.item) {
        placed = copy_object(mien_member_object(data, owner.item));
        json_object_set_object_member(data, owner.item, placed);
    }
    for (int i = 0; i < count; i++)
        apply_change(placed, &changes[i]);
    g_autoptr(JsonNode) value = json_node_init_object(json_node_alloc(), data);
    MienEdit edit = {MIEN_EDIT_SET_PARAMETER, .node = owner.node, .id = PARAMETER, .value = value};
    return mien_document_edit(document, label, NULL, &edit, 1, error);
}
