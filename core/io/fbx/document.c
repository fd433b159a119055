#include "core/io/fbx/document.h"

#include "core/base/file.h"
#include "core/io/mesh/limits.h"
#include "core/io/mesh/placement.h"

#define OLDEST_VERSION 7000

/* Among a keyframe's flags. */
#define FLAG_STEP 2
#define FLAG_CUBIC 8

typedef struct {
    MienFbxObject *object;
    const char *property; /* of the owner, or "" */
} Link;

gboolean mien_fbx_fail(const MienFbxDocument *document, const char *part, GError **error)
{
    return mien_fail_at(error, document->path, 0, _("its “%s” is missing or damaged. Export the file again."), part);
}

static MienFbxObject *new_object(const MienFbxRecord *record)
{
    const char *name = mien_fbx_string(record, 0), *mark = strstr(name, "::");
    MienFbxObject object = {record, mark ? mark + 2 : name, mien_fbx_string(record, 1),
                            g_array_new(FALSE, FALSE, sizeof(Link)), -1};
    return g_memdup2(&object, sizeof object);
}

static void free_object(gpointer data)
{
    MienFbxObject *object = data;
    g_array_unref(object->links);
    g_clear_pointer(&object->curve, g_array_unref);
    g_free(object);
}

/* A take has layers, which have a node for each property that they move. Only the base layer is read. */
static void mark_take(const MienFbxObject *take)
{
    g_autoptr(GPtrArray) nodes =
        mien_fbx_connected(mien_fbx_first(take, "AnimationLayer", NULL, NULL), "AnimationCurveNode", NULL, NULL);
    for (guint i = 0; i < nodes->len; i++)
        ((MienFbxObject *)nodes->pdata[i])->is_in_take = TRUE;
}

static gboolean link_objects(MienFbxDocument *document, GError **error)
{
    const GPtrArray *records = mien_fbx_child(document->root, "Objects")->children;
    const GPtrArray *links = mien_fbx_child(document->root, "Connections")->children;
    g_hash_table_insert(document->objects, document->root->ids, document->top = new_object(document->root));
    const MienFbxObject *first_take = NULL;
    double keyframe_count = 0;
    for (guint i = 0; i < records->len; i++) {
        MienFbxRecord *record = records->pdata[i];
        if (g_hash_table_contains(document->objects, record->ids))
            continue;
        MienFbxObject *object = new_object(record);
        g_hash_table_insert(document->objects, record->ids, object);
        if (g_str_equal(record->name, "AnimationStack") && document->take_count++ == 0)
            first_take = object;
        keyframe_count += (double)mien_fbx_child(record, "KeyTime")->count;
    }
    for (guint i = 0; i < links->len; i++) {
        const MienFbxRecord *link = links->pdata[i];
        MienFbxObject *object = g_hash_table_lookup(document->objects, &link->ids[0]);
        const MienFbxObject *owner = g_hash_table_lookup(document->objects, &link->ids[1]);
        if (object && owner)
            g_array_append_vals(owner->links, &(Link){object, mien_fbx_string(link, 1)}, 1);
    }
    mark_take(first_take);
    return links->len > 0 ? mien_limit_check(MIEN_LIMIT_SAMPLES, keyframe_count, document->path, error)
                          : mien_fbx_fail(document, "Connections", error);
}

MienFbxDocument *mien_fbx_open(const char *path, GError **error)
{
    g_autoptr(MienFbxDocument) document = g_new(MienFbxDocument, 1);
    *document = (MienFbxDocument){path, mien_file_read(path, error),
                                  .objects = g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, free_object)};
    if (!document->file || !(document->root = mien_fbx_parse(document->file, path, error)))
        return NULL;
    const MienFbxRecord *header = mien_fbx_child(document->root, "FBXHeaderExtension");
    if (!(mien_fbx_number(mien_fbx_child(header, "FBXVersion"), 0) >= OLDEST_VERSION)) {
        mien_fail_at(error, path, 0, _("this is no FBX file of 2011 or later. Export it again as one."));
        return NULL;
    }
    return link_objects(document, error) ? g_steal_pointer(&document) : NULL;
}

void mien_fbx_close(MienFbxDocument *document)
{
    g_hash_table_unref(document->objects);
    g_clear_pointer(&document->root, mien_fbx_record_free);
    g_bytes_unref(document->file);
    g_free(document);
}

GPtrArray *mien_fbx_connected(const MienFbxObject *owner, const char *class_name, const char *kind,
                              const char *property)
{
    GPtrArray *found = g_ptr_array_new();
    for (guint i = 0; owner && i < owner->links->len; i++) {
        Link link = g_array_index(owner->links, Link, i);
        if (g_str_equal(link.object->record->name, class_name) && (!kind || g_str_equal(link.object->kind, kind)) &&
            (!property || g_str_equal(link.property, property)))
            g_ptr_array_add(found, link.object);
    }
    return found;
}

MienFbxObject *mien_fbx_first(const MienFbxObject *owner, const char *class_name, const char *kind,
                              const char *property)
{
    g_autoptr(GPtrArray) found = mien_fbx_connected(owner, class_name, kind, property);
    return found->len > 0 ? found->pdata[0] : NULL;
}

JsonObject *mien_fbx_notes(const MienFbxObject *object)
{
    const char *text = mien_fbx_string(mien_fbx_property(object->record, MIEN_FBX_PROPERTY), MIEN_FBX_TEXT_VALUE);
    return *text ? mien_json_parse_object(text, "", NULL) : NULL;
}

/* Runs of keyframes share their flags. */
static gboolean read_eases(const MienFbxRecord *record, GArray *curve)
{
    const MienFbxRecord *flag_list = mien_fbx_child(record, "KeyAttrFlags");
    const MienFbxRecord *run_list = mien_fbx_child(record, "KeyAttrRefCount");
    if (flag_list->count != run_list->count || run_list->count > curve->len)
        return FALSE;
    g_autofree double *flags = mien_fbx_list(flag_list), *runs = mien_fbx_list(run_list);
    for (gsize run = 0, key = 0; flags && runs && run < run_list->count; run++) {
        gint64 bits = fabs(flags[run]) <= G_MAXUINT32 ? (gint64)flags[run] : 0;
        for (int done = 0; done < runs[run] && key < curve->len; done++)
            g_array_index(curve, MienKeyframe, key++).ease = bits & FLAG_STEP    ? MIEN_EASE_STEP
                                                             : bits & FLAG_CUBIC ? MIEN_EASE_CUBIC
                                                                                 : MIEN_EASE_LINEAR;
    }
    return flags && runs;
}

/* Automatic tangents: flat at the ends and at peaks, and elsewhere never so steep as to overshoot. */
static void find_slopes(GArray *curve)
{
    MienKeyframe *keys = (MienKeyframe *)curve->data;
    for (guint i = 1; i + 1 < curve->len; i++) {
        double in = (keys[i].value - keys[i - 1].value) / (keys[i].time - keys[i - 1].time);
        double out = (keys[i + 1].value - keys[i].value) / (keys[i + 1].time - keys[i].time);
        double across = (keys[i + 1].value - keys[i - 1].value) / (keys[i + 1].time - keys[i - 1].time);
        if (in * out > 0 && isfinite(in * out))
            keys[i].slope_in = keys[i].slope_out = (float)copysign(MIN(fabs(across), 3 * MIN(fabs(in), fabs(out))), in);
    }
}

static GArray *read_curve(const MienFbxRecord *record, double factor)
{
    const MienFbxRecord *time_list = mien_fbx_child(record, "KeyTime");
    const MienFbxRecord *value_list = mien_fbx_child(record, "KeyValueFloat");
    if (time_list->count != value_list->count)
        return NULL;
    g_autofree double *times = mien_fbx_list(time_list), *values = mien_fbx_list(value_list);
    g_autoptr(GArray) curve = g_array_new(FALSE, FALSE, sizeof(MienKeyframe));
    for (gsize i = 0; times && values && i < time_list->count; i++)
        g_array_append_vals(curve, &(MienKeyframe){times[i] / MIEN_FBX_TICKS_A_SECOND, (float)(values[i] * factor)}, 1);
    find_slopes(curve);
    return read_eases(record, curve) && mien_curve_is_sound(curve) ? g_steal_pointer(&curve) : NULL;
}

gboolean mien_fbx_curve(const MienFbxObject *owner, const char *property, const char *part, double factor,
                        GArray **curve)
{
    g_autoptr(GPtrArray) nodes = mien_fbx_connected(owner, "AnimationCurveNode", NULL, property);
    *curve = NULL;
    for (guint i = 0; i < nodes->len; i++) {
        const MienFbxObject *node = nodes->pdata[i];
        MienFbxObject *object = node->is_in_take ? mien_fbx_first(node, "AnimationCurve", NULL, part) : NULL;
        if (!object || mien_fbx_child(object->record, "KeyTime")->count == 0)
            continue;
        *curve = object->curve = object->curve ? object->curve : read_curve(object->record, factor);
        return *curve != NULL;
    }
    return TRUE;
}
