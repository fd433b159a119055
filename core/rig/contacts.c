#include "core/rig/contacts.h"

#include "core/base/parallel.h"
#include "core/geometry/adjacency.h"

/* Two vertices are a contact if a shape brings them from at least APART_MM to within TOUCHING_MM. */
#define APART_MM 4.0f
#define TOUCHING_MM 1.2f

/* They must also face each other at rest, to this cosine. Skin that a shape merely pushes through other skin, as one
 * that shuts the lips of an open jaw does alone, does not. */
#define LEAST_FACING 0.5f

/* A contact's gain fades over about the height of a lid. */
#define SPREAD_MM 8.0f
#define LARGEST_GAIN 2.0f

/* Against contacts of weight 1 each, this much weight says that the gain is 1. */
#define BACKGROUND_WEIGHT 0.02f

typedef struct {
    MienVec3 posed; /* in millimetres */
    gboolean travels;
    int vertex;
} Sorted;

typedef struct {
    MienVec3 place;
    float gain;
} Contact;

typedef struct {
    MienRig *rig;
    const MienRig *template;
    const MienParts *parts;
    const MienVec3 *normals; /* of the template */
    float millimetres;
    const guint8 *chosen; /* NULL for all */
} Restoring;

static int compare_sorted(gconstpointer a, gconstpointer b)
{
    const Sorted *first = a, *second = b;
    float x = first->posed.x, other = second->posed.x;
    return x != other ? (x > other) - (x < other) : first->vertex - second->vertex;
}

static void add_if_contact(const Restoring *restoring, int shape, int a, int b, GArray *contacts)
{
    const MienVec3 *rest = restoring->template->neutral.points, *offsets = mien_rig_shape(restoring->template, shape);
    MienVec3 apart = mien_subtract(rest[a], rest[b]);
    MienVec3 left = mien_add(apart, mien_subtract(offsets[a], offsets[b]));
    if (mien_length(left) * restoring->millimetres > TOUCHING_MM ||
        mien_length(apart) * restoring->millimetres < APART_MM)
        return;
    /* Only the gap matters: the two may slide past each other. */
    MienVec3 across = mien_normalise(apart);
    if (mien_dot(restoring->normals[b], across) < LEAST_FACING ||
        -mien_dot(restoring->normals[a], across) < LEAST_FACING)
        return;
    const MienVec3 *own_rest = restoring->rig->neutral.points, *own_offsets = mien_rig_shape(restoring->rig, shape);
    float needed = mien_dot(mien_subtract(mien_subtract(own_rest[a], own_rest[b]), left), across);
    float closed = mien_dot(mien_subtract(own_offsets[b], own_offsets[a]), across);
    if (closed > 0) {
        Contact contact = {mien_lerp(rest[a], rest[b], 0.5f), mien_clamp(needed / closed, 0, LARGEST_GAIN)};
        g_array_append_val(contacts, contact);
    }
}

/* Sweeps the posed skin along x. Of two vertices that meet, one must have come at least half the way. */
static GArray *find_contacts(const Restoring *restoring, int shape)
{
    const MienMesh *neutral = &restoring->template->neutral;
    const MienVec3 *offsets = mien_rig_shape(restoring->template, shape);
    g_autoptr(GArray) skin = g_array_new(FALSE, FALSE, sizeof(Sorted));
    for (int v = 0; v < neutral->topology->vertex_count; v++)
        if (restoring->parts->of_vertex[v] == restoring->parts->skin) {
            Sorted entry = {mien_scale(mien_add(neutral->points[v], offsets[v]), restoring->millimetres),
                            mien_length(offsets[v]) * restoring->millimetres >= (APART_MM - TOUCHING_MM) / 2, v};
            g_array_append_val(skin, entry);
        }
    g_array_sort(skin, compare_sorted);

    GArray *contacts = g_array_new(FALSE, FALSE, sizeof(Contact));
    const Sorted *sorted = (const Sorted *)skin->data;
    for (int i = 0, count = (int)skin->len; i < count; i++)
        for (int step = -1; step <= 1 && sorted[i].travels; step += 2)
            for (int j = i + step; j >= 0 && j < count && fabsf(sorted[j].posed.x - sorted[i].posed.x) <= TOUCHING_MM;
                 j += step)
                if (fabsf(sorted[j].posed.y - sorted[i].posed.y) <= TOUCHING_MM && (j > i || !sorted[j].travels))
                    add_if_contact(restoring, shape, sorted[i].vertex, sorted[j].vertex, contacts);
    return contacts;
}

static void restore_shape(int shape, int end, gpointer data)
{
    const Restoring *restoring = data;
    if (restoring->chosen && !restoring->chosen[shape])
        return;
    g_autoptr(GArray) contacts = find_contacts(restoring, shape);
    const MienMesh *neutral = &restoring->template->neutral;
    MienVec3 *offsets = mien_rig_shape(restoring->rig, shape);
    for (int v = 0; contacts->len > 0 && v < neutral->topology->vertex_count; v++) {
        float total = BACKGROUND_WEIGHT, gain = BACKGROUND_WEIGHT;
        for (guint i = 0; i < contacts->len && mien_length(offsets[v]) > 0; i++) {
            const Contact *contact = &g_array_index(contacts, Contact, i);
            float distance = mien_distance(neutral->points[v], contact->place) * restoring->millimetres / SPREAD_MM;
            float weight = distance < 4 ? expf(-distance * distance) : 0;
            total += weight;
            gain += weight * contact->gain;
        }
        offsets[v] = mien_scale(offsets[v], gain / total);
    }
}

void mien_rig_restore_some_contacts(MienRig *rig, const MienRig *template, const guint8 *chosen)
{
    g_autoptr(MienParts) parts = mien_parts_new(template->neutral.topology, template->neutral.points);
    g_autofree MienVec3 *normals = g_new(MienVec3, template->neutral.topology->vertex_count);
    mien_vertex_normals(template->neutral.topology, template->neutral.points, normals);
    mien_parallel_for(rig->shape_count, 1, restore_shape,
                      &(Restoring){rig, template, parts, normals, mien_mesh_millimetres(&template->neutral), chosen});
}

void mien_rig_restore_contacts(MienRig *rig, const MienRig *template)
{
    mien_rig_restore_some_contacts(rig, template, NULL);
}
