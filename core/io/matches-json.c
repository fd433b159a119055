#include "core/io/matches-json.h"

#include "core/base/suggest.h"

static gboolean find_locator(const MienLocators *on_rig, const char *marker, const char *name, MienVec3 *point,
                             GError **error)
{
    int index = mien_locators_find(on_rig, name);
    if (index >= 0) {
        *point = on_rig->points[index];
        return TRUE;
    }
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int i = 0; i < on_rig->count; i++)
        g_ptr_array_add(names, on_rig->names[i]);
    g_autofree char *suggestion = mien_suggest(name, names);
    return mien_fail(error, MIEN_ERROR_INPUT, _("The marker “%s” is sent to “%s”, but the rig has no such locator. %s"),
                     marker, name, suggestion);
}

MienLocators *mien_corrections_parse(JsonObject *corrections, const MienLocators *on_rig, GError **error)
{
    g_autoptr(MienLocators) places = mien_locators_new();
    g_autoptr(GList) markers = corrections ? json_object_get_members(corrections) : NULL;
    for (const GList *marker = markers; marker; marker = marker->next) {
        JsonNode *value = json_object_get_member(corrections, marker->data);
        const char *name = mien_json_string(value);
        MienVec3 point = {NAN, NAN, NAN};
        if (name ? !find_locator(on_rig, marker->data, name, &point, error)
                 : !JSON_NODE_HOLDS_NULL(value) &&
                       !mien_locator_parse(value, marker->data, _("Corrected markers"), &point, error))
            return NULL;
        mien_locators_set(places, marker->data, point);
    }
    return g_steal_pointer(&places);
}
