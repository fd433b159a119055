#include "core/capture/plate.h"

#include "core/capture/lips.h"
#include "core/capture/view.h"

static const MienCalibration *calibration_of(const MienPlate *plate)
{
    return &plate->frame->cameras->calibrations[plate->camera];
}

static void add_line(GArray *lines, MienVec3 from, MienVec3 to)
{
    g_array_append_vals(lines, (MienVec2[]){{from.x, from.y}, {to.x, to.y}}, 2);
}

static void trace_edges(MienPlate *plate, const MienView *view)
{
    const MienAdjacency *adjacency = view->head->adjacency;
    const MienParts *parts = view->head->parts;
    for (int v = 0; v < adjacency->vertex_count; v++)
        for (int i = adjacency->starts[v]; i < adjacency->starts[v + 1]; i++) {
            int other = adjacency->neighbours[i];
            if (other > v && parts->of_vertex[v] == parts->skin && !view->is_hidden[v] && !view->is_hidden[other])
                add_line(plate->lines, view->pixels[v], view->pixels[other]);
        }
}

/* In each triangle, the line along which the smooth normal is at right angles to the line of sight. */
static void trace_outline(MienPlate *plate, const MienView *view)
{
    const float clearance_mm = 2;
    const MienMesh *mesh = &plate->frame->mesh;
    for (int t = 0; t < mesh->topology->triangle_count; t++) {
        MienVec3 ends[3];
        int count = 0;
        for (int k = 0; k < 3 && view->head->parts->skin_triangles[t]; k++) {
            int a = mesh->topology->triangles[t][k], b = mesh->topology->triangles[t][(k + 1) % 3];
            float from = mien_dot(view->head->normals[a], mien_subtract(view->eye, mesh->points[a]));
            float to = mien_dot(view->head->normals[b], mien_subtract(view->eye, mesh->points[b]));
            if ((from > 0) != (to > 0))
                ends[count++] = mien_lerp(mesh->points[a], mesh->points[b], from / (from - to));
        }
        if (count == 2 && !mien_view_is_blocked(view, mien_lerp(ends[0], ends[1], 0.5f), clearance_mm))
            add_line(plate->outline, mien_calibration_project(&view->calibration, ends[0]),
                     mien_calibration_project(&view->calibration, ends[1]));
    }
}

MienPlate *mien_plate_new(const MienCapturedFrame *frame, const MienFootage *footage, const MienRig *rig,
                          JsonObject *bones, const char *camera, GError **error)
{
    int index = camera ? MAX(mien_names_find(footage->cameras, footage->camera_count, camera), 0) : 0;
    g_autoptr(MienFilmedHead) head = mien_filmed_head_new(frame);
    g_autoptr(MienView) view = mien_view_new(head, footage, index, error);
    if (!view)
        return NULL;
    MienPlate *plate = mien_value_new(&mien_plate_type);
    *plate = (MienPlate){plate->value,
                         mien_value_ref(frame),
                         mien_value_ref(footage),
                         mien_value_ref(rig),
                         index,
                         mien_value_ref(view->picture),
                         mien_surface_new(frame->mesh.topology, frame->mesh.points, head->parts->skin_triangles),
                         g_array_new(FALSE, FALSE, sizeof(MienVec2)),
                         g_array_new(FALSE, FALSE, sizeof(MienVec2)),
                         g_new(MienVec3, frame->bones->count)};
    trace_edges(plate, view);
    trace_outline(plate, view);
    for (int i = 0; i < frame->bones->count; i++)
        plate->anchors[i] =
            mien_subtract(frame->bones->points[i], mien_lip_offset(bones, frame->bones->names[i], footage));
    return plate;
}

MienVec2 mien_plate_project(const MienPlate *plate, MienVec3 point)
{
    MienVec3 pixel = mien_calibration_project(calibration_of(plate), point);
    return (MienVec2){pixel.x, pixel.y};
}

gboolean mien_plate_pick(const MienPlate *plate, MienVec2 place, MienVec3 *rest)
{
    MienVec3 eye = mien_calibration_eye(calibration_of(plate));
    MienVec3 ray = mien_normalise(mien_subtract(mien_calibration_unproject(calibration_of(plate), place, 1), eye));
    MienHit hit;
    if (!mien_surface_cast(plate->skin, eye, ray, INFINITY, &hit))
        return FALSE;
    *rest = mien_topology_blend(plate->rig->neutral.topology, plate->rig->neutral.points, hit.at);
    return TRUE;
}

gboolean mien_plate_find_bone(const MienPlate *plate, JsonObject *bones, const char *bone, MienVec3 *point)
{
    int index =
        bone && bones && json_object_has_member(bones, bone) ? mien_locators_find(plate->frame->bones, bone) : -1;
    if (index >= 0)
        *point = mien_add(plate->anchors[index], mien_lip_offset(bones, bone, plate->footage));
    return index >= 0;
}

MienVec3 mien_plate_key_for(const MienPlate *plate, JsonObject *bones, const char *bone, MienVec2 place)
{
    MienVec3 point = {0};
    mien_plate_find_bone(plate, bones, bone, &point);
    float depth = mien_calibration_project(calibration_of(plate), point).z;
    MienVec3 move = mien_subtract(mien_calibration_unproject(calibration_of(plate), place, depth), point);
    return mien_add(mien_lip_offset(bones, bone, plate->footage), move);
}

static void clear_plate(gpointer value)
{
    MienPlate *plate = value;
    mien_value_unref(plate->frame);
    mien_value_unref(plate->footage);
    mien_value_unref(plate->rig);
    mien_value_unref(plate->picture);
    mien_surface_free(plate->skin);
    g_array_unref(plate->lines);
    g_array_unref(plate->outline);
    g_free(plate->anchors);
}

const MienType mien_plate_type = {.id = "plate", .size = sizeof(MienPlate), .clear = clear_plate};
