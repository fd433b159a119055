#include "core/align/contact.h"

#include "core/geometry/surface.h"

/* The widest gap that wrapping might close, and the deepest that a sum of shapes presses lips together. */
#define GAP_MM 4.0f
#define OVERLAP_MM 2.0f
#define RAY_LIFT_MM 0.02f
/* How hard a contact pushes, over the stiffness. */
#define CONTACT_GRIP 10.0f
#define FACING_COSINE (-0.7f)

typedef struct {
    int vertex;
    MienSurfacePoint other;
    MienVec3 direction; /* the vertex's normal */
    gboolean pressed;   /* once crossed it keeps its hold, or it would spring in and out from step to step */
} Contact;

GArray *mien_contacts_find(const MienSkin *skin, const MienVec3 *points)
{
    GArray *contacts = g_array_new(FALSE, FALSE, sizeof(Contact));
    g_autoptr(MienSurface) surface = mien_surface_new(skin->topology, points, NULL);
    g_autofree MienVec3 *normals = g_new(MienVec3, skin->count);
    mien_vertex_normals(skin->topology, points, normals);
    for (int v = 0; v < skin->count; v++) {
        if (!skin->outer[v])
            continue;
        MienHit hit;
        MienVec3 origin = mien_add_scaled(points[v], normals[v], RAY_LIFT_MM);
        if (mien_surface_cast(surface, origin, normals[v], GAP_MM, &hit) &&
            mien_dot(hit.normal, normals[v]) < FACING_COSINE)
            g_array_append_val(contacts, ((Contact){v, hit.at, normals[v]}));
    }
    return contacts;
}

void mien_contacts_push(GArray *contacts, const MienSkin *skin, const MienVec3 *points, float stiffness,
                        MienTensor *holds, MienVec3 *forces)
{
    for (guint i = 0; i < contacts->len; i++) {
        Contact *contact = &g_array_index(contacts, Contact, i);
        MienVec3 other = mien_topology_blend(skin->topology, points, contact->other);
        float depth = mien_dot(mien_subtract(points[contact->vertex], other), contact->direction);
        if (depth <= 0)
            continue;
        MienTensor hold = mien_tensor_along(contact->direction);
        float grip = stiffness * CONTACT_GRIP;
        mien_tensor_add(&holds[contact->vertex], &hold, grip);
        forces[contact->vertex] = mien_add_scaled(forces[contact->vertex], contact->direction, -grip * depth / 2);
    }
}
