#include "core/io/locators-json.h"

#include "core/io/number.h"

static float read_coordinate(JsonObject *point, const char *axis, const char *capital)
{
    const char *member = point && json_object_has_member(point, axis) ? axis : capital;
    double number;
    if (!mien_number_parse(mien_member_text(point, member, ""), &number))
        number = mien_member_number(point, member, NAN);
    return (float)number;
}

gboolean mien_locator_parse(JsonNode *node, const char *name, const char *source, MienVec3 *point, GError **error)
{
    JsonObject *object = mien_json_object(node);
    *point = (MienVec3){read_coordinate(object, "x", "X"), read_coordinate(object, "y", "Y"),
                        read_coordinate(object, "z", "Z")};
    return isfinite(point->x + point->y + point->z) ||
           mien_fail_at(error, source, 0, _("the locator “%s” is not a point. Write it as %s."), name,
                        "{\"x\": 1.5, \"y\": 2, \"z\": 3}");
}

static MienLocators *overlay(const MienLocators *under, JsonObject *placed, const char *source, GError **error)
{
    g_autoptr(MienLocators) locators = mien_locators_new();
    for (int i = 0; under && i < under->count; i++) {
        JsonNode *member = json_object_get_member(placed, under->names[i]);
        if (!member || !JSON_NODE_HOLDS_NULL(member))
            mien_locators_set(locators, under->names[i], under->points[i]);
    }
    g_autoptr(GList) names = json_object_get_members(placed);
    for (GList *name = names; name; name = name->next) {
        if (JSON_NODE_HOLDS_NULL(json_object_get_member(placed, name->data)))
            continue;
        MienVec3 point;
        if (!mien_locator_parse(json_object_get_member(placed, name->data), name->data, source, &point, error))
            return NULL;
        g_autofree char *trimmed = g_strstrip(g_strdup(name->data));
        mien_locators_set(locators, trimmed, point);
    }
    return g_steal_pointer(&locators);
}

MienLocators *mien_locators_read(const char *path, GError **error)
{
    g_autoptr(JsonObject) object = mien_json_read_object(path, error);
    return object ? overlay(NULL, object, path, error) : NULL;
}

gboolean mien_locators_place(MienMesh *mesh, JsonObject *placed, const char *source, GError **error)
{
    if (!placed)
        return TRUE;
    g_autoptr(MienLocators) locators = overlay(mesh->locators, placed, source, error);
    if (locators)
        mien_mesh_set_locators(mesh, locators);
    return locators != NULL;
}

JsonObject *mien_locators_to_json(const MienLocators *locators)
{
    JsonObject *object = json_object_new();
    for (int i = 0; i < locators->count; i++) {
        JsonObject *point = mien_member_add_object(object, locators->names[i]);
        mien_member_set_float(point, "x", locators->points[i].x);
        mien_member_set_float(point, "y", locators->points[i].y);
        mien_member_set_float(point, "z", locators->points[i].z);
    }
    return object;
}

GBytes *mien_locators_encode(const MienLocators *locators)
{
    g_autoptr(JsonObject) object = mien_locators_to_json(locators);
    return mien_json_encode_object(object);
}
