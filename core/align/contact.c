#include "core/align/contact.h"

#include "core/geometry/surface.h"

/* The widest gap that wrapping might close, and the deepest that a sum of shapes presses lips together. */
#define GAP_MM 4.0f
#define OVERLAP_MM 1.5f
#define RAY_LIFT_MM 0.02f
#define FACING_COSINE (-0.3f)
/* The two sides of an ear or of one lid also face opposite ways, but no shape parts them this far. */
#define PARTING_MM 4.0f
/* A gap narrower than the first is shut. It keeps its width unless the scan and the locators open it beyond the second.
 */
#define SHUT_MM 0.7f
#define OPENED_MM 3.0f
/* How far under the visible skin hidden skin is put back. */
#define WALL_MM 1.5f
/* How hard a contact pulls, and how hard skin that lies on the scan resists, over the skin's stiffness. */
#define SEEN_GRIP 10.0f
#define CONTACT_GRIP 20.0f

enum { ROUNDS = 2 };

typedef struct {
    int vertex;
    MienSurfacePoint other;
    MienVec3 direction; /* the vertex's normal */
    float gap;          /* as found; negative for an overlap */
} Contact;

static gboolean some_shape_parts(const MienSkin *skin, int vertex, MienSurfacePoint other)
{
    for (int s = 0; s < skin->rig->shape_count; s++) {
        const MienVec3 *shape = skin->shapes + (gsize)s * skin->count;
        if (mien_distance(shape[vertex], mien_topology_blend(skin->topology, shape, other)) > PARTING_MM)
            return TRUE;
    }
    return FALSE;
}

static GArray *find_contacts(const MienSkin *skin, const MienVec3 *points)
{
    GArray *contacts = g_array_new(FALSE, FALSE, sizeof(Contact));
    g_autoptr(MienSurface) surface = mien_surface_new(skin->topology, points, NULL);
    g_autofree MienVec3 *normals = g_new(MienVec3, skin->count);
    mien_vertex_normals(skin->topology, points, normals);
    for (int v = 0; v < skin->count; v++) {
        for (int way = -1; way <= 1 && skin->outer[v] && skin->mobility[v] > 0; way += 2) {
            MienVec3 direction = mien_scale(normals[v], (float)way);
            MienHit hit;
            if (mien_surface_cast(surface, mien_add_scaled(points[v], direction, RAY_LIFT_MM), direction,
                                  way < 0 ? OVERLAP_MM : GAP_MM, &hit) &&
                mien_dot(hit.normal, normals[v]) < FACING_COSINE && some_shape_parts(skin, v, hit.at)) {
                g_array_append_val(contacts, ((Contact){v, hit.at, normals[v], (float)way * hit.distance}));
                break;
            }
        }
    }
    return contacts;
}

int mien_contacts_count_shut(const MienSkin *skin, const MienVec3 *points)
{
    g_autoptr(GArray) contacts = find_contacts(skin, points);
    int count = 0;
    for (guint i = 0; i < contacts->len; i++)
        count += g_array_index(contacts, Contact, i).gap <= SHUT_MM;
    return count;
}

/* Hidden skin, such as the inside of a nostril, that has come out through the visible skin: its back is in the open,
 * and that skin is just before it. */
static void find_breaches(const MienFit *fit, GArray *contacts)
{
    g_autoptr(MienSurface) surface = mien_surface_new(fit->skin->topology, fit->points, NULL);
    for (int v = 0; v < fit->skin->count; v++) {
        MienVec3 point = fit->points[v], normal = fit->normals[v];
        MienHit hit;
        if (fit->locks[v].weight == 0 &&
            mien_surface_cast(surface, mien_add_scaled(point, normal, RAY_LIFT_MM), normal, GAP_MM, &hit) &&
            !mien_surface_blocks(surface, mien_add_scaled(point, normal, -RAY_LIFT_MM), mien_scale(normal, -1),
                                 INFINITY))
            g_array_append_val(contacts, ((Contact){v, hit.at, normal, -WALL_MM}));
    }
}

/* Each side has a contact of its own, and makes up half of the error. */
static void pull_contact(const MienFit *fit, const Contact *contact, MienTensor *holds, MienVec3 *forces)
{
    MienVec3 other = mien_topology_blend(fit->skin->topology, fit->points, contact->other);
    float excess = mien_dot(mien_subtract(other, fit->points[contact->vertex]), contact->direction);
    if (contact->gap <= SHUT_MM)
        excess -= contact->gap;
    else if (excess > 0)
        return;
    float grip = CONTACT_GRIP * mien_smoothstep(OPENED_MM, OPENED_MM / 2, excess);
    MienTensor hold = mien_tensor_along(contact->direction);
    mien_tensor_add(&holds[contact->vertex], &hold, grip);
    forces[contact->vertex] = mien_add_scaled(forces[contact->vertex], contact->direction, grip * excess / 2);
}

void mien_contacts_settle(MienFit *fit)
{
    int count = fit->skin->count;
    g_autoptr(GArray) contacts = find_contacts(fit->skin, fit->posed);
    find_breaches(fit, contacts);
    for (int round = 0; round < ROUNDS && contacts->len > 0; round++) {
        g_autofree MienTensor *holds = g_new0(MienTensor, count);
        g_autofree MienVec3 *forces = g_new0(MienVec3, count), *step = g_new(MienVec3, count);
        for (int v = 0; v < count; v++)
            mien_tensor_add(&holds[v], &MIEN_TENSOR_IDENTITY, SEEN_GRIP * (fit->locks[v].weight + fit->pinned[v]));
        for (guint i = 0; i < contacts->len; i++)
            pull_contact(fit, &g_array_index(contacts, Contact, i), holds, forces);
        mien_elastic_solve(fit->skin->elastic, 1, holds, forces, step);
        for (int v = 0; v < count; v++)
            fit->points[v] = mien_add_scaled(fit->points[v], step[v], 1 - fit->pinned[v]);
    }
    mien_fit_set_points(fit, fit->points);
}
