#include "core/sample/cast.h"

#include "core/sample/head/anatomy.h"
#include "core/sample/shapes.h"

/* The skin about `centre` moves by `offset`. */
typedef struct {
    MienVec3 centre, radii, offset;
} Pull;

typedef struct {
    MienVec3 scale;
    const Pull *pulls;
    int pull_count;
    gboolean mirrored; /* each pull acts on both sides, so one in the middle acts twice */
} Likeness;

/* A rounder, shorter face than the actor's, with a smaller nose and chin and a flatter brow. */
static const Pull TEMPLATE_PULLS[] = {
    {{4.8f, -5.2f, 6}, {4.5f, 5, 6}, {0.35f, 0, 0.2f}},              /* cheek */
    {{5.4f, -8, 2}, {4, 4, 5}, {-0.25f, 0.25f, 0}},                  /* angle of the jaw */
    {{0, -10.8f, 8.6f}, {5, 3.6f, 5}, {0, 0.14f, -0.15f}},           /* chin */
    {{0, -3.4f, 11.4f}, {2.6f, 2.8f, 3}, {0, 0.07f, -0.14f}},        /* tip of the nose */
    {{0, -1, 10}, {1.8f, 2.6f, 2}, {0, 0, -0.07f}},                  /* bridge */
    {{1.6f, -4, 9.2f}, {1.6f, 1.8f, 2.5f}, {0.04f, 0, 0}},           /* wing */
    {{2.5f, -6.8f, 8.6f}, {2.5f, 2.5f, 4}, {-0.18f, -0.08f, 0.08f}}, /* corner of the mouth */
    {{2, 2.2f, 9.2f}, {5, 3.5f, 4}, {0, 0.05f, -0.1f}},              /* brow */
    {{3.2f, 0, 7.5f}, {3.6f, 4, 5}, {0.1f, -0.05f, 0.04f}},          /* eye */
    {{0, 7, 8}, {8, 5, 6}, {0, 0, 0.08f}},                           /* forehead */
    {{8.2f, 0, -1.5f}, {2.5f, 5, 4}, {-0.15f, -0.15f, 0}},           /* ear */
};

/* Cropped hair stands off the skull, and no real face is symmetrical. */
static const Pull ACTOR_PULLS[] = {
    {{3.5f, 9, 4}, {8, 5, 10}, {0.2f, 0.22f, 0.2f}},  {{-3.5f, 9, 4}, {8, 5, 10}, {-0.2f, 0.22f, 0.2f}},
    {{0, -3.4f, 11}, {3, 3.5f, 3.5f}, {0.05f, 0, 0}}, {{2.5f, -6.8f, 8.6f}, {3, 3, 4}, {0.02f, 0.05f, 0}},
    {{-3.3f, 2.2f, 8.8f}, {3, 2, 3}, {0, 0.08f, 0}},  {{-5, -6, 5}, {4, 5, 5}, {-0.1f, 0, 0}},
};

static MienVec3 offset_at(const Likeness *likeness, MienVec3 point)
{
    MienVec3 scale = likeness->scale,
             offset = {point.x * (scale.x - 1), point.y * (scale.y - 1), point.z * (scale.z - 1)};
    for (const Pull *pull = likeness->pulls; pull < likeness->pulls + likeness->pull_count; pull++)
        for (int side = 1; side >= (likeness->mirrored ? -1 : 1); side -= 2)
            offset = mien_add_scaled(offset, mien_on_side(pull->offset, side),
                                     mien_blob(mien_on_side(point, side), pull->centre, pull->radii));
    return offset;
}

static MienRig *new_face(const MienHead *head, const GArray *marks, const Likeness *likeness, gboolean is_actor)
{
    MienRig *rig = mien_shapes_new(head, is_actor);
    for (int vertex = 0; vertex < head->mesh->topology->vertex_count; vertex++) {
        /* An eye and its lids move as one, so that the ball stays round and the lids stay seated. */
        MienVec3 point = head->mesh->points[vertex], eye = mien_on_side(MIEN_EYE_CENTRE, point.x < 0 ? -1 : 1);
        float with_eye = mien_smoothstep(3.1f, 1.7f, mien_distance(point, eye));
        MienVec3 offset = offset_at(likeness, point);
        if (with_eye > 0)
            offset = mien_lerp(offset, offset_at(likeness, eye), with_eye);
        rig->neutral.points[vertex] = mien_add(point, offset);
    }
    g_autoptr(MienLocators) locators = mien_marks_locate(marks, rig->neutral.points, is_actor);
    mien_mesh_set_locators(&rig->neutral, locators);
    return rig;
}

MienRig *mien_cast_template(const MienHead *head, const GArray *marks)
{
    return new_face(head, marks, &(Likeness){{1, 0.965f, 0.98f}, TEMPLATE_PULLS, G_N_ELEMENTS(TEMPLATE_PULLS), TRUE},
                    FALSE);
}

MienRig *mien_cast_actor(const MienHead *head, const GArray *marks)
{
    return new_face(head, marks, &(Likeness){{1, 1, 1}, ACTOR_PULLS, G_N_ELEMENTS(ACTOR_PULLS), FALSE}, TRUE);
}

/* Each is the vertex nearest to its place. One off the middle stands for a pair. */
typedef struct {
    const char *name;
    MienVec3 place;
    gboolean painted;
} Place;

static const Place MARKS[] = {
    {"nose_bridge", {0, 0.6f, 9.2f}},
    {"nose_tip", {0, -3.4f, 11.4f}},
    {"nose_base", {0, -4.9f, 9.9f}},
    {"lip_upper", {0, -6.2f, 10.2f}},
    {"lip_lower", {0, -7.6f, 10.1f}},
    {"chin", {0, -10.1f, 9.4f}},
    {"brow_inner", {1.4f, 1.7f, 9.3f}},
    {"brow_middle", {3.3f, 2.0f, 8.8f}},
    {"brow_outer", {5.1f, 1.6f, 7.3f}},
    {"eye_inner", {1.5f, -0.18f, 8.0f}},
    {"eye_outer", {4.7f, 0, 7.4f}},
    {"lid_upper", {3.1f, 0.55f, 8.5f}},
    {"lid_lower", {3.1f, -0.65f, 8.4f}},
    {"nose_wing", {1.8f, -3.9f, 9.3f}},
    {"lip_upper", {1.3f, -6.25f, 9.8f}},
    {"lip_lower", {1.3f, -7.5f, 9.7f}},
    {"mouth_corner", {2.65f, -6.7f, 8.6f}},
    {"jaw", {4.2f, -9.0f, 4.8f}},
    {"ear_tragus", {7.5f, -1.6f, -0.1f}},
    {"ear_lobe", {7.4f, -3.7f, -0.5f}},
    {"dot_forehead", {2.4f, 4.2f, 8.7f}, TRUE},
    {"dot_cheekbone", {4.6f, -2.3f, 7.6f}, TRUE},
    {"dot_cheek", {4.5f, -5.6f, 7.0f}, TRUE},
    {"dot_chin", {2.1f, -9.2f, 8.4f}, TRUE},
};

/* For filmed takes. Those that sit on a landmark have its name. */
static const Place MARKERS[] = {
    {"nose_bridge", {0, 0.6f, 9.2f}},
    {"nose_tip", {0, -3.4f, 11.4f}},
    {"lip_upper", {0, -6.2f, 10.2f}},
    {"lip_lower", {0, -7.6f, 10.1f}},
    {"chin", {0, -10.1f, 9.4f}},
    {"forehead_top", {0, 5.6f, 8.4f}},
    {"forehead", {0, 3.0f, 9.4f}},
    {"chin_crease", {0, -8.7f, 9.4f}},
    {"under_chin", {0, -11.6f, 7.0f}},
    {"forehead_top", {3.8f, 5.6f, 7.4f}},
    {"forehead_inner", {1.7f, 2.8f, 9.3f}},
    {"forehead_middle", {3.6f, 3.1f, 8.5f}},
    {"forehead_outer", {5.6f, 2.7f, 6.6f}},
    {"glabella", {0.8f, 1.5f, 9.3f}},
    {"temple", {6.9f, 1.2f, 3.8f}},
    {"under_brow", {4.1f, 1.15f, 8.1f}},
    {"lid_inner", {2.55f, 0.46f, 8.4f}},
    {"under_eye", {3.1f, -1.0f, 8.3f}},
    {"beside_eye", {5.4f, -0.1f, 6.6f}},
    {"nose_side", {1.1f, -1.2f, 9.0f}},
    {"nose_wing", {1.8f, -3.9f, 9.3f}},
    {"cheek_inner", {2.6f, -2.6f, 8.6f}},
    {"cheekbone", {4.6f, -2.3f, 7.6f}},
    {"cheekbone_back", {6.6f, -2.0f, 4.4f}},
    {"fold", {3.1f, -4.7f, 8.6f}},
    {"cheek", {5.0f, -4.6f, 6.9f}},
    {"cheek_back", {6.5f, -5.2f, 3.2f}},
    {"moustache", {1.2f, -5.3f, 9.7f}},
    {"lip_upper", {1.3f, -6.25f, 9.8f}},
    {"lip_lower", {1.3f, -7.5f, 9.7f}},
    {"mouth_corner", {2.65f, -6.7f, 8.6f}},
    {"dimple", {4.3f, -6.8f, 7.0f}},
    {"under_corner", {2.7f, -8.2f, 8.3f}},
    {"chin_side", {2.0f, -10.2f, 8.2f}},
    {"jaw", {4.2f, -9.0f, 4.8f}},
    {"jaw_back", {5.7f, -7.6f, 1.6f}},
    {"under_jaw", {2.8f, -10.8f, 4.6f}},
    {"before_ear", {7.3f, -1.4f, 1.4f}},
    {"cheek_low", {5.4f, -6.9f, 4.8f}},
    {"lid_outer", {3.65f, 0.45f, 8.4f}},
};

static int nearest_vertex(const MienHead *head, MienVec3 place)
{
    int nearest = 0;
    float least = INFINITY;
    for (int vertex = 0; vertex < head->mesh->topology->vertex_count; vertex++) {
        float distance = mien_distance(head->mesh->points[vertex], place);
        if (distance < least && head->traits[vertex].part <= MIEN_PART_EAR) {
            least = distance;
            nearest = vertex;
        }
    }
    return nearest;
}

static GArray *place_marks(const MienHead *head, const Place *places, int count)
{
    GArray *marks = g_array_new(FALSE, FALSE, sizeof(MienMark));
    for (const Place *place = places; place < places + count; place++) {
        gboolean paired = place->place.x > 0;
        for (int side = 1; side >= (paired ? -1 : 1); side -= 2) {
            MienMark mark = {"", nearest_vertex(head, mien_on_side(place->place, side)), place->painted};
            g_snprintf(mark.name, sizeof mark.name, "%s%s", place->name, !paired ? "" : side > 0 ? "_L" : "_R");
            g_array_append_val(marks, mark);
        }
    }
    return marks;
}

GArray *mien_cast_marks(const MienHead *head)
{
    return place_marks(head, MARKS, G_N_ELEMENTS(MARKS));
}

GArray *mien_cast_markers(const MienHead *head)
{
    return place_marks(head, MARKERS, G_N_ELEMENTS(MARKERS));
}

MienMesh *mien_cast_sculpt(const MienMesh *neutral)
{
    static const Pull smaller_nose[] = {{{0, -3.2f, 11.6f}, {2.2f, 2.8f, 2.8f}, {0, 0.08f, -0.3f}},
                                        {{1.7f, -3.8f, 9.6f}, {1.4f, 1.6f, 1.8f}, {-0.22f, 0.05f, 0}}};
    MienMesh *sculpt = mien_mesh_new(neutral->topology, mien_mesh_copy_points(neutral));
    Likeness likeness = {{1, 1, 1}, smaller_nose, G_N_ELEMENTS(smaller_nose), TRUE};
    for (int vertex = 0; vertex < neutral->topology->vertex_count; vertex++)
        sculpt->points[vertex] = mien_add(sculpt->points[vertex], offset_at(&likeness, sculpt->points[vertex]));
    return sculpt;
}

MienLocators *mien_marks_locate(const GArray *marks, const MienVec3 *points, gboolean with_dots)
{
    MienLocators *locators = mien_locators_new();
    for (guint index = 0; index < marks->len; index++) {
        const MienMark *mark = &g_array_index(marks, MienMark, index);
        if (with_dots || !mark->painted)
            mien_locators_set(locators, mark->name, points[mark->vertex]);
    }
    return locators;
}
