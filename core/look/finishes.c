#include "core/look/finishes.h"

#include "core/geometry/adjacency.h"
#include "core/look/stage.h"

/* A piece is a ball if its box is this near to a cube, and none of its vertices is further in than this. */
#define ROUNDNESS 0.75f

MienFinish mien_finish_named(const char *material)
{
    /* The first match wins: "eyelash" and "eye occlusion" are not eyes. */
    static const struct {
        const char *word;
        MienFinish finish;
    } words[] = {
        {"lash", MIEN_FINISH_LASHES},  {"occlusion", MIEN_FINISH_HIDDEN}, {"blend", MIEN_FINISH_HIDDEN},
        {"shell", MIEN_FINISH_HIDDEN}, {"shadow", MIEN_FINISH_HIDDEN},    {"cartilage", MIEN_FINISH_HIDDEN},
        {"cornea", MIEN_FINISH_CLEAR}, {"lacrimal", MIEN_FINISH_CLEAR},   {"tear", MIEN_FINISH_CLEAR},
        {"saliva", MIEN_FINISH_CLEAR}, {"edge", MIEN_FINISH_CLEAR},       {"brow", MIEN_FINISH_PLAIN},
        {"iris", MIEN_FINISH_IRIS},    {"pupil", MIEN_FINISH_IRIS},       {"sclera", MIEN_FINISH_EYEBALL},
        {"eye", MIEN_FINISH_EYEBALL},  {"teeth", MIEN_FINISH_TEETH},      {"tooth", MIEN_FINISH_TEETH},
        {"gum", MIEN_FINISH_GUMS},     {"tongue", MIEN_FINISH_GUMS},      {"mouth", MIEN_FINISH_GUMS},
    };
    g_autofree char *name = g_ascii_strdown(material, -1);
    for (gsize i = 0; i < G_N_ELEMENTS(words); i++)
        if (strstr(name, words[i].word))
            return words[i].finish;
    return MIEN_FINISH_PLAIN;
}

/* A flag for each piece. Eyes are told by their shape when their material's name says nothing. */
static guint8 *find_balls(const MienMesh *mesh, const MienParts *pieces)
{
    g_autofree MienBounds *boxes = g_new(MienBounds, pieces->count);
    for (int piece = 0; piece < pieces->count; piece++)
        boxes[piece] = MIEN_BOUNDS_EMPTY;
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++)
        mien_bounds_add(&boxes[pieces->of_vertex[vertex]], mesh->points[vertex]);
    guint8 *balls = memset(g_malloc(pieces->count + 1), TRUE, pieces->count);
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++) {
        const MienBounds *box = &boxes[pieces->of_vertex[vertex]];
        MienVec3 size = mien_subtract(box->high, box->low);
        float reach = 2 * mien_distance(mesh->points[vertex], mien_bounds_centre(box));
        float longest = MAX(reach, MAX(size.x, MAX(size.y, size.z)));
        if (MIN(reach, MIN(size.x, MIN(size.y, size.z))) < ROUNDNESS * longest)
            balls[pieces->of_vertex[vertex]] = FALSE;
    }
    return balls;
}

/* What each material's name suggests. The one with the most faces is the head's, whatever it is called. */
static MienFinish *name_finishes(const MienTopology *topology)
{
    MienFinish *named = g_new(MienFinish, topology->material_count + 1);
    g_autofree int *faces = g_new0(int, topology->material_count + 1);
    int commonest = 0;
    for (int face = 0; topology->face_materials && face < topology->face_count; face++)
        if (++faces[topology->face_materials[face]] > faces[commonest])
            commonest = topology->face_materials[face];
    for (int material = 0; material < topology->material_count; material++)
        named[material] = mien_finish_named(topology->material_names[material]);
    if (topology->material_count < 2 || named[commonest] >= MIEN_FINISH_CLEAR)
        named[commonest] = MIEN_FINISH_PLAIN;
    return named;
}

guint8 *mien_triangle_finishes(const MienMesh *mesh)
{
    const MienTopology *topology = mesh->topology;
    guint8 *finishes = g_new0(guint8, topology->triangle_count);
    if (topology->triangle_count == 0)
        return finishes;
    g_autoptr(MienParts) pieces = mien_parts_new(topology, mesh->points);
    g_autofree guint8 *balls = find_balls(mesh, pieces);
    g_autofree MienFinish *named = name_finishes(topology);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        MienFinish finish = named[mien_topology_triangle_material(topology, triangle)];
        gboolean is_ball = balls[pieces->of_vertex[topology->triangles[triangle][0]]];
        /* Lashes and shells may be joined to the lids, and the inside of the mouth to the lips. */
        if (!pieces->skin_triangles[triangle] || finish == MIEN_FINISH_GUMS || finish >= MIEN_FINISH_CLEAR)
            finishes[triangle] = finish == MIEN_FINISH_PLAIN && is_ball ? MIEN_FINISH_EYEBALL : finish;
    }
    return finishes;
}
