/* Footage Import: the cameras' image sequences, an item for each frame. */
#include "core/base/file.h"
#include "core/graph/run.h"
#include "core/io/camera/footage-folder.h"

#define FRAME_ROLE "/frame"

static const MienPort outputs[] = {
    {"footage", &mien_footage_type, N_("Footage"), N_("Every frame of every take, with a picture from each camera.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Footage"),
     N_("A folder for each take, and in it a folder of numbered pictures for each camera: smile/left/00012.jpg."),
     .flags = MIEN_PARAMETER_FOLDER},
    {0},
};

static void list_take(MienListing *listing, const MienFootageTake *take)
{
    for (int frame = 0; frame < take->frame_count; frame++) {
        g_autofree char *item = mien_frame_name(take->name, frame);
        g_autoptr(MienFootage) footage = mien_footage_new(take->name, frame, take->frame_count, take->cameras);
        mien_listing_add_item(listing, item, FALSE);
        mien_listing_add_value(listing, FRAME_ROLE, footage);
        for (int camera = 0; take->cameras[camera]; camera++)
            mien_listing_add_file(listing, take->cameras[camera], mien_footage_take_path(take, camera, frame));
    }
}

static gboolean list(MienListing *listing, GError **error)
{
    g_autoptr(GArray) takes = mien_footage_folder_list(mien_listing_text(listing, "path"), error);
    for (guint i = 0; takes && i < takes->len; i++)
        list_take(listing, &g_array_index(takes, MienFootageTake, i));
    return takes != NULL;
}

static gboolean run(MienRun *run, GError **error)
{
    const MienFootage *listed = mien_run_listed_value(run, FRAME_ROLE);
    g_autoptr(MienFootage) footage =
        mien_footage_new(listed->take, listed->frame, listed->frame_count, listed->cameras);
    for (int camera = 0; camera < footage->camera_count; camera++)
        if (!(footage->pictures[camera] = mien_file_read(mien_run_file(run, footage->cameras[camera]), error)))
            return FALSE;
    return mien_run_output(run, "footage", g_steal_pointer(&footage));
}

const MienNodeType mien_node_footage_import = {
    .id = "footage-import",
    .version = 1,
    .family = N_("Input"),
    .label = N_("Footage Import"),
    .help = N_("Reads the image sequences of synchronised cameras, and checks that no frame is missing."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
