/* Match Markers: where on the rig's face each of a take's markers belongs. */
#include "core/graph/run.h"
#include "core/io/matches-json.h"
#include "core/mocap/match.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The face. A marker with the name of one of its locators goes there.")},
    {"take", &mien_take_type, N_("Take"), N_("Markers in any unit and orientation, with any names.")},
    {0},
};

static const MienPort outputs[] = {
    {"matches", &mien_matches_type, N_("Matches"), N_("A place on the face for each marker.")},
    {0},
};

static const MienParameter parameters[] = {
    {"locators", MIEN_PARAMETER_DATA, N_("Corrected markers"),
     N_("For a marker's name: a point on the rig, the name of a locator, or null to leave the marker out.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienRig *rig = mien_run_input(run, "rig");
    const MienTake *take = mien_run_input(run, "take");
    MienProgress *progress = mien_run_progress(run);
    g_autoptr(MienLocators) placed =
        mien_corrections_parse(mien_run_data(run, "locators"), rig->neutral.locators, error);
    for (int i = 0; placed && i < placed->count; i++)
        if (mien_names_find(take->marker_names, take->marker_count, placed->names[i]) < 0)
            mien_progress_warn(progress, _("The take has no marker “%s”, so its correction is not used."),
                               placed->names[i]);
    return placed && mien_run_output(run, "matches", mien_markers_match(rig, take, placed, progress, error));
}

const MienNodeType mien_node_match_markers = {
    .id = "match-markers",
    .version = 1,
    .family = N_("Animate"),
    .label = N_("Match Markers"),
    .help = N_("Finds each marker's place on the face: by its name, or else by where it lies and how it moves. Correct "
               "the places in the viewer."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
