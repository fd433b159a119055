/* Locators in JSON. They stand in an object by their names, or in a list. Each is {"x", "y", "z"}, or Wrap's
 * [triangle, u, v] for u·A + v·B + (1 − u − v)·C, with polygons fanned from their first vertex. Slicer's markups keep
 * theirs as "controlPoints". */
#include "core/io/locators/formats.h"

#include "core/geometry/surface.h"
#include "core/io/locators-json.h"

/* How far outside its triangle rounding may put a point. */
#define EDGE_SLACK 0.01

/* Slicer writes the most numbers and words for each point. Parsed, each takes a hundred bytes. */
#define MOST_VALUES (40 * MIEN_MOST_LOCATORS)

#define MARKUPS_SCHEMA                                                                                                 \
    "https://raw.githubusercontent.com/Slicer/Slicer/main/Modules/Loadable/Markups/Resources/Schema/"                  \
    "markups-schema-v1.0.0.json#"

static MienVec3 triple(JsonArray *row)
{
    if (mien_element_count(row) != 3)
        return (MienVec3){NAN, NAN, NAN};
    return (MienVec3){(float)mien_element_number(row, 0, NAN), (float)mien_element_number(row, 1, NAN),
                      (float)mien_element_number(row, 2, NAN)};
}

static gboolean is_on_triangle(JsonArray *row)
{
    MienVec3 numbers = triple(row);
    return mien_element_index(row, 0) >= 0 && numbers.y > -EDGE_SLACK && numbers.z > -EDGE_SLACK &&
           numbers.y + numbers.z < 1 + EDGE_SLACK;
}

static gboolean add_on_triangle(MienLocatorReading *reading, const char *name, JsonArray *row)
{
    const MienMesh *mesh = reading->mesh;
    int triangle = mien_element_index(row, 0);
    MienVec3 numbers = triple(row);
    if (!is_on_triangle(row))
        return mien_fail_at(reading->error, reading->path, 0,
                            _("point %d is not [triangle, u, v], as others are. Correct it, or write positions as %s."),
                            reading->listed + 1, "{\"x\": 1.5, \"y\": 2, \"z\": 3}");
    if (!mesh)
        return mien_fail_at(reading->error, reading->path, 0,
                            _("it gives points by their triangles, so it needs its mesh. Put it beside the mesh, under "
                              "the mesh's name."));
    if (triangle >= mesh->topology->triangle_count)
        return mien_fail_at(
            reading->error, reading->path, 0,
            _("a point is on triangle %d, but the mesh has %d. Use the mesh that the points were placed on."), triangle,
            mesh->topology->triangle_count);
    MienVec3 point = mien_topology_blend(
        mesh->topology, mesh->points, (MienSurfacePoint){triangle, {numbers.y, numbers.z, 1 - numbers.y - numbers.z}});
    return mien_locator_reading_add(reading, 0, name, &point);
}

/* Rows of three numbers are Wrap's if half of them could be, and else positions. */
static gboolean are_on_triangles(const GList *nodes)
{
    int balance = 0;
    for (; nodes; nodes = nodes->next)
        if (mien_json_array(nodes->data))
            balance += is_on_triangle(mien_json_array(nodes->data)) ? 1 : -1;
    return balance >= 0;
}

static gboolean add_node(MienLocatorReading *reading, const char *name, JsonNode *node, gboolean on_triangles)
{
    JsonArray *row = mien_json_array(node);
    JsonObject *object = mien_json_object(node);
    if (JSON_NODE_HOLDS_NULL(node))
        return mien_locator_reading_add(reading, 0, name, NULL);
    if (row && on_triangles)
        return add_on_triangle(reading, name, row);
    g_autofree char *numbered = mien_locator_number_name(reading->listed);
    name = name ? name : mien_member_text(object, "name", mien_member_text(object, "label", numbered));
    MienVec3 point = triple(row);
    return (row || mien_locator_parse(node, name, reading->path, &point, reading->error)) &&
           mien_locator_reading_add(reading, 0, name, &point);
}

static gboolean add_markups(MienLocatorReading *reading, JsonArray *markups)
{
    for (int i = 0; i < mien_element_count(markups); i++) {
        JsonObject *markup = mien_element_object(markups, i);
        gboolean was_ras = reading->is_ras;
        if (!mien_locator_reading_set_axes(reading, mien_member_text(markup, "coordinateSystem", "LPS")))
            return FALSE;
        if (i > 0 && was_ras != reading->is_ras)
            return mien_fail_at(reading->error, reading->path, 0,
                                _("it mixes LPS and RAS. Save the points in one of them."));
        JsonArray *points = mien_member_array(markup, "controlPoints");
        for (int j = 0; j < mien_element_count(points); j++) {
            JsonObject *control = mien_element_object(points, j);
            MienVec3 point = triple(mien_member_array(control, "position"));
            gboolean is_placed =
                g_ascii_strcasecmp(mien_member_text(control, "positionStatus", "defined"), "defined") == 0;
            if (!mien_locator_reading_add(reading, 0, mien_member_text(control, "label", NULL),
                                          is_placed ? &point : NULL))
                return FALSE;
        }
    }
    return TRUE;
}

gboolean mien_locators_parse_json(MienLocatorReading *reading, const char *text)
{
    int values = 0;
    for (const char *at = text; *at; at++)
        values += *at == ',' || *at == '[' || *at == '{';
    if (values > MOST_VALUES)
        return mien_fail_at(reading->error, reading->path, 0,
                            _("it has more than %d locators. Check that it is the right file."), MIEN_MOST_LOCATORS);
    g_autoptr(JsonNode) root = mien_json_parse(text, reading->path, reading->error);
    JsonObject *object = mien_json_object(root);
    JsonArray *markups = mien_member_array(object, "markups");
    if (!root)
        return FALSE;
    if (markups && (mien_element_count(markups) == 0 || mien_element_object(markups, 0)))
        return add_markups(reading, markups);
    if (!object && !mien_json_array(root))
        return mien_fail_at(reading->error, reading->path, 0,
                            _("it holds no locators. Check that it is the right file."));
    g_autoptr(GList) names = object ? json_object_get_members(object) : NULL;
    g_autoptr(GList) nodes = object ? json_object_get_values(object) : json_array_get_elements(mien_json_array(root));
    gboolean on_triangles = are_on_triangles(nodes);
    for (const GList *name = names, *node = nodes; node; node = node->next, name = g_list_next(name))
        if (!add_node(reading, name ? name->data : NULL, node->data, on_triangles))
            return FALSE;
    return TRUE;
}

GBytes *mien_locators_encode_list(const MienLocators *locators)
{
    g_autoptr(JsonObject) named = mien_locators_to_json(locators);
    g_autoptr(JsonArray) list = json_array_new();
    for (int i = 0; i < locators->count; i++)
        json_array_add_element(list, json_object_dup_member(named, locators->names[i]));
    g_autoptr(JsonNode) root = json_node_init_array(json_node_alloc(), list);
    char *text = mien_json_format(root);
    return g_bytes_new_take(text, strlen(text));
}

GBytes *mien_locators_encode_triangles(const MienLocators *locators, const MienMesh *mesh)
{
    g_autoptr(MienSurface) surface = mien_surface_new(mesh->topology, mesh->points, NULL);
    g_autoptr(JsonObject) named = json_object_new();
    for (int i = 0; i < locators->count; i++) {
        MienHit hit;
        if (!mien_surface_nearest(surface, locators->points[i], INFINITY, &hit))
            continue;
        g_autoptr(JsonArray) weights = mien_json_floats(hit.at.weights, 2);
        JsonArray *row = mien_member_ensure_array(named, locators->names[i]);
        json_array_add_int_element(row, hit.at.triangle);
        for (guint j = 0; j < 2; j++)
            json_array_add_element(row, json_array_dup_element(weights, j));
    }
    return mien_json_encode_object(named);
}

GBytes *mien_locators_encode_markups(const MienLocators *locators)
{
    g_autoptr(JsonObject) root = json_object_new();
    json_object_set_string_member(root, "@schema", MARKUPS_SCHEMA);
    JsonObject *markup = mien_element_add_object(mien_member_ensure_array(root, "markups"));
    json_object_set_string_member(markup, "type", "Fiducial");
    json_object_set_string_member(markup, "coordinateSystem", "LPS");
    JsonArray *points = mien_member_ensure_array(markup, "controlPoints");
    for (int i = 0; i < locators->count; i++) {
        JsonObject *control = mien_element_add_object(points);
        json_object_set_string_member(control, "label", locators->names[i]);
        json_object_set_array_member(control, "position", mien_json_floats((const float *)&locators->points[i], 3));
    }
    return mien_json_encode_object(root);
}
