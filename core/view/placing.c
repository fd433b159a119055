#include "core/view/placing.h"

#include "core/io/locators-json.h"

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

/* A graph's JSON is sealed. The copy can be changed, and shares the members. */
static JsonObject *copy_object(JsonObject *object)
{
    JsonObject *copy = json_object_new();
    g_autoptr(GList) names = object ? json_object_get_members(object) : NULL;
    for (const GList *name = names; name; name = name->next)
        json_object_set_member(copy, name->data, json_node_ref(json_object_get_member(object, name->data)));
    return copy;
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
    for (const MienLocatorChange *change = changes; change < changes + count; change++) {
        if (!change->point) {
            json_object_set_null_member(placed, change->name);
            continue;
        }
        JsonObject *point = mien_member_add_object(placed, change->name);
        mien_member_set_float(point, "x", change->point->x);
        mien_member_set_float(point, "y", change->point->y);
        mien_member_set_float(point, "z", change->point->z);
    }
    g_autoptr(JsonNode) value = json_node_init_object(json_node_alloc(), data);
    MienEdit edit = {MIEN_EDIT_SET_PARAMETER, .node = owner.node, .id = PARAMETER, .value = value};
    return mien_document_edit(document, label, NULL, &edit, 1, error);
}
