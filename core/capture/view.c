#include "core/capture/view.h"

/* Skin is not used where it is seen more slantwise than this cosine. */
#define LEAST_FACING 0.1f

/* A ray stops this short of the skin, so that the skin does not hide itself. */
#define CLEARANCE_MM 0.3f

/* Beside something that hides it, a small error in the mesh would put the wrong colour on the skin. */
#define NEAR_HIDDEN_WEIGHT 0.02f

/* Skin this near to an eye, a tooth or the backdrop in the picture is not used at all. */
#define FRINGE_MM 0.5f

/* Weights fade over this share of the picture at its edge. */
#define EDGE_SHARE 0.03f

MienFilmedHead *mien_filmed_head_new(const MienCapturedFrame *frame)
{
    const MienMesh *mesh = &frame->mesh;
    MienFilmedHead *head = g_new(MienFilmedHead, 1);
    *head = (MienFilmedHead){frame,
                             frame->cameras->millimetres,
                             mien_surface_new(mesh->topology, mesh->points, NULL),
                             g_new(MienVec3, mesh->topology->vertex_count),
                             mien_adjacency_new(mesh->topology),
                             mien_parts_new(mesh->topology, mesh->points)};
    mien_vertex_normals(mesh->topology, mesh->points, head->normals);
    return head;
}

void mien_filmed_head_free(MienFilmedHead *head)
{
    mien_surface_free(head->surface);
    mien_adjacency_free(head->adjacency);
    mien_parts_free(head->parts);
    g_free(head->normals);
    g_free(head);
}

gboolean mien_view_is_blocked(const MienView *view, MienVec3 point, float clearance_mm)
{
    MienVec3 way = mien_subtract(view->eye, point), towards = mien_normalise(way);
    return mien_surface_blocks(view->head->surface,
                               mien_add_scaled(point, towards, clearance_mm / view->head->millimetres), towards,
                               mien_length(way));
}

MienVec3 mien_view_beside(const MienView *view, MienVec3 point, int side, float distance_mm)
{
    const double *axis = view->calibration.to_camera.rotation[side / 2];
    return mien_add_scaled(point, (MienVec3){(float)axis[0], (float)axis[1], (float)axis[2]},
                           (side % 2 ? -distance_mm : distance_mm) / view->head->millimetres);
}

static gboolean is_on_fringe(const MienView *view, MienVec3 point)
{
    for (int side = 0; side < MIEN_SIDES; side++) {
        MienVec3 ray = mien_normalise(mien_subtract(mien_view_beside(view, point, side, FRINGE_MM), view->eye));
        MienHit hit;
        if (!mien_surface_cast(view->head->surface, view->eye, ray, INFINITY, &hit) ||
            !view->head->parts->skin_triangles[hit.at.triangle])
            return TRUE;
    }
    return FALSE;
}

static void weigh_vertices(MienView *view)
{
    const MienMesh *mesh = &view->head->frame->mesh;
    const MienAdjacency *adjacency = view->head->adjacency;
    for (int v = 0; v < mesh->topology->vertex_count; v++) {
        view->pixels[v] = mien_calibration_project(&view->calibration, mesh->points[v]);
        float facing = mien_dot(view->head->normals[v], mien_normalise(mien_subtract(view->eye, mesh->points[v])));
        float margin = mien_calibration_margin(&view->calibration, view->pixels[v]);
        view->is_hidden[v] = facing <= 0 || margin < 0 || mien_view_is_blocked(view, mesh->points[v], CLEARANCE_MM);
        view->weights[v] = powf(MAX(facing - LEAST_FACING, 0) / (1 - LEAST_FACING), 3) *
                           mien_smoothstep(0, EDGE_SHARE * view->calibration.width, margin);
    }
    for (int v = 0; v < mesh->topology->vertex_count; v++) {
        gboolean is_near_hidden = FALSE;
        for (int i = adjacency->starts[v]; i < adjacency->starts[v + 1]; i++)
            is_near_hidden |= view->is_hidden[adjacency->neighbours[i]];
        if (view->is_hidden[v] || view->weights[v] == 0 || is_on_fringe(view, mesh->points[v]))
            view->weights[v] = 0;
        else if (is_near_hidden)
            view->weights[v] *= NEAR_HIDDEN_WEIGHT;
    }
}

MienView *mien_view_new(const MienFilmedHead *head, const MienFootage *footage, int camera, GError **error)
{
    const MienCameras *cameras = head->frame->cameras;
    if (!g_strv_equal((const char *const *)cameras->names, (const char *const *)footage->cameras)) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The frames were posed for other footage. Wire the same to Lip Bones."));
        return NULL;
    }
    MienCalibration calibration = cameras->calibrations[camera];
    g_autoptr(MienImage) picture = mien_footage_picture(footage, camera, error);
    if (!picture)
        return NULL;
    if (calibration.width > 0 && (picture->width != calibration.width || picture->height != calibration.height)) {
        mien_fail(
            error, MIEN_ERROR_INPUT,
            _("The calibration of the camera “%s” is for pictures of %d × %d, and its footage is %d × %d. Use the "
              "calibration of this footage, or export the footage at that size."),
            cameras->names[camera], calibration.width, calibration.height, picture->width, picture->height);
        return NULL;
    }
    calibration.width = picture->width;
    calibration.height = picture->height;
    int count = head->frame->mesh.topology->vertex_count;
    MienView *view = g_new(MienView, 1);
    *view = (MienView){head,
                       cameras->names[camera],
                       calibration,
                       mien_calibration_eye(&calibration),
                       g_steal_pointer(&picture),
                       mien_image_new(calibration.width, calibration.height, 1, MIEN_DEPTH_8, MIEN_CONTENT_DATA),
                       g_new(MienVec3, count),
                       g_new(guint8, count),
                       g_new(float, count)};
    weigh_vertices(view);
    return view;
}

void mien_view_free(MienView *view)
{
    mien_value_unref(view->picture);
    mien_value_unref(view->markers);
    g_free(view->pixels);
    g_free(view->is_hidden);
    g_free(view->weights);
    g_free(view);
}
