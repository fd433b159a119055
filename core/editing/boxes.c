#include "core/editing/boxes.h"

#include "core/base/json.h"

#define GROUP_PREFIX "group."
#define BACKDROP_PREFIX "backdrop."

/* Deeper than anybody nests; a chain that is longer is taken for a cycle. */
#define MOST_LEVELS 64

static void free_box(gpointer data)
{
    MienGraphBox *box = data;
    g_free(box->name);
    g_free(box->level);
    g_free(box->label);
    g_free(box->note);
    g_free(box);
}

static JsonObject *stored_boxes(const MienGraph *graph)
{
    return mien_json_object(json_object_get_member(graph->extra, "boxes"));
}

static char *read_text(JsonObject *object, const char *member, const char *fallback)
{
    const char *text = mien_json_string(json_object_get_member(object, member));
    return g_strdup(text ? text : fallback);
}

static double read_number(JsonNode *node)
{
    return mien_json_is_number(node) ? CLAMP(json_node_get_double(node), -G_MAXINT, G_MAXINT) : 0;
}

static MienGraphBox *read_box(const char *name, JsonObject *object)
{
    JsonArray *list = mien_json_array(json_object_get_member(object, "bounds"));
    double bounds[4] = {0};
    for (guint i = 0; list && i < MIN(json_array_get_length(list), 4); i++)
        bounds[i] = read_number(json_array_get_element(list, i));
    int colour = (int)read_number(json_object_get_member(object, "colour"));
    MienGraphBox *box = g_new(MienGraphBox, 1);
    *box = (MienGraphBox){g_strdup(name),
                          g_str_has_prefix(name, GROUP_PREFIX),
                          read_text(object, "group", NULL),
                          read_text(object, "label", ""),
                          read_text(object, "note", ""),
                          {bounds[0], bounds[1], bounds[2], bounds[3]},
                          CLAMP(colour, 0, MIEN_BACKDROP_COLOURS - 1)};
    return box;
}

static const MienGraphBox *find_group(const GPtrArray *boxes, const char *name)
{
    const MienGraphBox *box = mien_boxes_find(boxes, name);
    return box && box->is_group ? box : NULL;
}

static gboolean is_nested_soundly(const GPtrArray *boxes, const MienGraphBox *box)
{
    const MienGraphBox *outer = find_group(boxes, box->level);
    if (!outer)
        return FALSE;
    for (int depth = 0; outer && depth < MOST_LEVELS; depth++)
        outer = find_group(boxes, outer->level);
    return !outer;
}

GPtrArray *mien_boxes_read(const MienGraph *graph)
{
    GPtrArray *boxes = g_ptr_array_new_with_free_func(free_box);
    JsonObject *stored = stored_boxes(graph);
    g_autoptr(GList) names = stored ? json_object_get_members(stored) : NULL;
    for (GList *name = names; name; name = name->next) {
        JsonObject *object = mien_json_object(json_object_get_member(stored, name->data));
        if (object && (g_str_has_prefix(name->data, GROUP_PREFIX) || g_str_has_prefix(name->data, BACKDROP_PREFIX)))
            g_ptr_array_add(boxes, read_box(name->data, object));
    }
    for (guint i = 0; i < boxes->len; i++) {
        MienGraphBox *box = boxes->pdata[i];
        if (!is_nested_soundly(boxes, box))
            g_clear_pointer(&box->level, g_free);
    }
    return boxes;
}

const MienGraphBox *mien_boxes_find(const GPtrArray *boxes, const char *name)
{
    for (guint i = 0; name && i < boxes->len; i++)
        if (strcmp(((MienGraphBox *)boxes->pdata[i])->name, name) == 0)
            return boxes->pdata[i];
    return NULL;
}

const char *mien_boxes_level_of(const GPtrArray *boxes, const MienNode *node)
{
    const MienGraphBox *group = find_group(boxes, mien_json_string(json_object_get_member(node->extra, "group")));
    return group ? group->name : NULL;
}

const char *mien_boxes_stand_in(const GPtrArray *boxes, const char *name, const char *own_level, const char *level)
{
    while (g_strcmp0(own_level, level) != 0) {
        if (!own_level)
            return NULL;
        name = own_level;
        own_level = mien_boxes_find(boxes, name)->level;
    }
    return name;
}

char *mien_boxes_new_name(const MienGraph *graph, gboolean is_group)
{
    JsonObject *stored = stored_boxes(graph);
    for (int number = 1;; number++) {
        g_autofree char *name = g_strdup_printf("%s%d", is_group ? GROUP_PREFIX : BACKDROP_PREFIX, number);
        if (!stored || !json_object_has_member(stored, name))
            return g_steal_pointer(&name);
    }
}

/* JSON in a graph is sealed, so a change is made to a new object that shares the old one's members. */
static JsonObject *unsealed_copy(JsonObject *object)
{
    JsonObject *copy = json_object_new();
    g_autoptr(GList) names = object ? json_object_get_members(object) : NULL;
    for (GList *name = names; name; name = name->next)
        json_object_set_member(copy, name->data, json_node_ref(json_object_get_member(object, name->data)));
    return copy;
}

static void store_boxes(MienDraft *draft, JsonObject *boxes)
{
    g_autoptr(JsonNode) value = json_object_get_size(boxes) ? json_node_init_object(json_node_alloc(), boxes) : NULL;
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_SET_EXTRA, .id = "boxes", .value = value});
}

static void write_text(JsonObject *object, const char *member, const char *text)
{
    if (text && *text)
        json_object_set_string_member(object, member, text);
    else
        json_object_remove_member(object, member);
}

void mien_draft_write_box(MienDraft *draft, const MienGraphBox *box)
{
    g_autoptr(JsonObject) boxes = unsealed_copy(stored_boxes(mien_draft_graph(draft)));
    JsonObject *object = unsealed_copy(mien_json_object(json_object_get_member(boxes, box->name)));
    write_text(object, "label", box->label);
    write_text(object, "note", box->note);
    write_text(object, "group", box->level);
    if (!box->is_group)
        json_object_set_int_member(object, "colour", box->colour);
    const double numbers[] = {box->bounds.x, box->bounds.y, box->bounds.width, box->bounds.height};
    JsonArray *bounds = json_array_new();
    for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
        json_array_add_double_element(bounds, numbers[i]);
    json_object_set_array_member(object, "bounds", bounds);
    json_object_set_object_member(boxes, box->name, object);
    store_boxes(draft, boxes);
}

void mien_draft_remove_box(MienDraft *draft, const char *name)
{
    g_autoptr(JsonObject) boxes = unsealed_copy(stored_boxes(mien_draft_graph(draft)));
    json_object_remove_member(boxes, name);
    store_boxes(draft, boxes);
}

void mien_draft_place(MienDraft *draft, const char *name, const char *level, MienPoint shift)
{
    const MienNode *node = mien_graph_node(mien_draft_graph(draft), name);
    if (node) {
        mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_MOVE_NODE, name, .x = node->x + shift.x, .y = node->y + shift.y});
        mien_draft_set_text(draft, MIEN_EDIT_SET_EXTRA, name, "group", level);
        return;
    }
    g_autoptr(GPtrArray) boxes = mien_boxes_read(mien_draft_graph(draft));
    const MienGraphBox *found = mien_boxes_find(boxes, name);
    if (!found)
        return;
    MienGraphBox box = *found;
    box.level = (char *)level;
    box.bounds.x += shift.x;
    box.bounds.y += shift.y;
    mien_draft_write_box(draft, &box);
}

gboolean mien_node_is_marked(const MienNode *node, const char *mark, const char *id)
{
    JsonArray *ids = mien_json_array(json_object_get_member(node->extra, mark));
    for (guint i = 0; ids && i < json_array_get_length(ids); i++)
        if (g_strcmp0(mien_json_string(json_array_get_element(ids, i)), id) == 0)
            return TRUE;
    return FALSE;
}

void mien_draft_mark(MienDraft *draft, const char *node, const char *mark, const char *id, gboolean marked)
{
    JsonObject *extra = mien_graph_node(mien_draft_graph(draft), node)->extra;
    JsonArray *old_ids = mien_json_array(json_object_get_member(extra, mark));
    g_autoptr(JsonArray) ids = json_array_new();
    for (guint i = 0; old_ids && i < json_array_get_length(old_ids); i++) {
        const char *other = mien_json_string(json_array_get_element(old_ids, i));
        if (other && strcmp(other, id) != 0)
            json_array_add_string_element(ids, other);
    }
    if (marked)
        json_array_add_string_element(ids, id);
    g_autoptr(JsonNode) value = json_array_get_length(ids) ? json_node_init_array(json_node_alloc(), ids) : NULL;
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_SET_EXTRA, node, mark, .value = value});
}
