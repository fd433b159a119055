/* Camera Import: a calibration. */
#include "core/io/camera/camera-file.h"
#include "nodes/input/reading.h"

static const MienPort outputs[] = {
    {"cameras", &mien_cameras_type, N_("Cameras"), N_("Each camera's place and lens.")},
    {0},
};

static const MienChoice units[] = {
    {"auto", N_("Automatic")}, {"mm", N_("Millimetres")}, {"cm", N_("Centimetres")},
    {"inch", N_("Inches")},    {"m", N_("Metres")},       {0},
};
static const float unit_millimetres[] = {0, 1, 10, 25.4f, 1000};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Calibration"),
     N_("An OpenCV file (YAML or XML), a folder of them, or a COLMAP model as text: cameras.txt and images.txt."),
     .flags = MIEN_PARAMETER_FILE | MIEN_PARAMETER_FOLDER},
    {"unit", MIEN_PARAMETER_CHOICE, N_("Unit"),
     N_("Of the cameras' positions. Automatic tells it from the head that they see."), .choices = units},
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    g_autoptr(GPtrArray) paths = mien_camera_files(mien_listing_text(listing, "path"), error);
    return mien_listing_add_named_files(listing, paths);
}

static gboolean run(MienRun *run, GError **error)
{
    MienCameras *cameras = mien_cameras_read(mien_run_text(run, "path"), error);
    if (cameras)
        cameras->millimetres = unit_millimetres[mien_run_integer(run, "unit")];
    return mien_run_output(run, "cameras", cameras);
}

const MienNodeType mien_node_camera_import = {
    .id = "camera-import",
    .version = 1,
    .family = N_("Input"),
    .label = N_("Camera Import"),
    .help = N_("Reads calibrated cameras, with their lens distortion."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
