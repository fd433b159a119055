/* mien-cli render */
#include "app/cli/session.h"
#include "app/cli/watch.h"
#include "core/base/file.h"
#include "core/base/suggest.h"
#include "core/graph/edit.h"
#include "core/io/image/image-file.h"
#include "core/io/rig/facekit.h"
#include "core/view/outlets.h"
#include "core/view/still.h"

#define MOST_SIZE 8192

static char *node_name, *port_id, *item_name, *output_path, *size_text, *frames_text, *mode_id;
static char *lighting_id;
static GStrv shape_texts, setting_texts, light_texts;
static double yaw, pitch, zoom = 1, exposure;
static gboolean wireframe, transparent;

static const GOptionEntry options[] = {
    {"node", 'n', 0, G_OPTION_ARG_FILENAME, &node_name, N_("Show this node (default: the last that is no export)"),
     N_("NAME")},
    {"port", 0, 0, G_OPTION_ARG_FILENAME, &port_id, N_("Show this output of it (default: the first)"), N_("NAME")},
    {"item", 'i', 0, G_OPTION_ARG_FILENAME, &item_name, N_("Show this item of a set (default: the first)"), N_("NAME")},
    {"out", 'o', 0, G_OPTION_ARG_FILENAME, &output_path,
     N_("Write this .png file, or into this folder (default: the current one)"), N_("PATH")},
    {"size", 0, 0, G_OPTION_ARG_STRING, &size_text, N_("The picture's size in pixels (default: 800)"), "W[xH]"},
    {"frames", 0, 0, G_OPTION_ARG_STRING, &frames_text, N_("These frames of a take, counted from 0"), "A[-B]"},
    {"mode", 'm', 0, G_OPTION_ARG_STRING, &mode_id,
     "shaded, textured, unlit, checker, heat, overlay, wipe, normal, ao, 2d", N_("MODE")},
    {"shape", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &shape_texts, N_("Pose a rig with this shape"), N_("NAME[=WEIGHT]")},
    {"wireframe", 'w', 0, G_OPTION_ARG_NONE, &wireframe, N_("Draw the edges, or the UVs over a map")},
    {"yaw", 0, 0, G_OPTION_ARG_DOUBLE, &yaw, N_("Look from this far to the right"), N_("DEGREES")},
    {"pitch", 0, 0, G_OPTION_ARG_DOUBLE, &pitch, N_("Look from this far above"), N_("DEGREES")},
    {"zoom", 0, 0, G_OPTION_ARG_DOUBLE, &zoom, N_("Magnify by this factor"), N_("FACTOR")},
    {"lighting", 'l', 0, G_OPTION_ARG_STRING, &lighting_id, "studio, daylight, overcast, sunset, dramatic, night",
     N_("NAME")},
    {"light", 0, 0, G_OPTION_ARG_STRING_ARRAY, &light_texts, N_("Move light 1 to 4; the first casts the shadow"),
     N_("N=YAW,PITCH[,STRENGTH]")},
    {"exposure", 0, 0, G_OPTION_ARG_DOUBLE, &exposure, N_("Brighten by this much"), N_("STOPS")},
    {"shading", 0, 0, G_OPTION_ARG_STRING_ARRAY, &setting_texts,
     N_("Choose scattering (off, one-pass, texture-space), light-map (128 to 1024), tessellation (off, adaptive, "
        "everywhere) or tone-map (filmic, soft, off); or switch pca, level-of-detail, normal-map, ao-map, specular, "
        "pores, shadow, sh-occlusion, eye-ao, teeth-ao or follow-camera on or off"),
     N_("NAME=CHOICE")},
    {"transparent", 0, 0, G_OPTION_ARG_NONE, &transparent, N_("Leave the background clear")},
    {0},
};

/* One whole number, which then stands for both, or two with `separator` between them. */
static gboolean parse_pair(const char *text, const char *separator, guint64 least, guint64 most, int *first,
                           int *second)
{
    g_auto(GStrv) parts = g_strsplit(text, separator, 2);
    guint64 a, b;
    if (!parts[0] || !g_ascii_string_to_unsigned(parts[0], 10, least, most, &a, NULL) ||
        !g_ascii_string_to_unsigned(parts[1] ? parts[1] : parts[0], 10, least, most, &b, NULL))
        return FALSE;
    *first = (int)a;
    *second = (int)b;
    return TRUE;
}

/* `names` are what `typed` could have been. Returns its place among them, or -1. */
static int choose(const char *option, const char *typed, GPtrArray *names, GError **error)
{
    int index = mien_names_find((char *const *)names->pdata, (int)names->len, typed);
    g_autofree char *suggestion = index < 0 ? mien_suggest(typed, names) : NULL;
    if (index < 0)
        mien_fail(error, MIEN_ERROR_USAGE, _("%s: there is no “%s” here. %s"), option, typed, suggestion);
    return index;
}

static int choose_among(const char *option, const char *typed, char **names, GError **error)
{
    g_autoptr(GPtrArray) list = g_ptr_array_new();
    for (char **name = names; name && *name; name++)
        g_ptr_array_add(list, *name);
    return choose(option, typed, list, error);
}

static gboolean parse_light(const char *text, MienLighting *lighting, GError **error)
{
    g_auto(GStrv) parts = g_strsplit_set(text, "=,", -1);
    guint count = g_strv_length(parts);
    guint64 number = 0;
    gboolean is_sound =
        (count == 3 || count == 4) && g_ascii_string_to_unsigned(parts[0], 10, 1, MIEN_STYLE_LIGHTS, &number, NULL);
    double values[3] = {0};
    for (guint i = 1; is_sound && i < count; i++) {
        char *end;
        values[i - 1] = g_ascii_strtod(parts[i], &end);
        is_sound = !*end && end != parts[i] && isfinite(values[i - 1]);
    }
    if (!is_sound || values[2] < 0 || values[2] > MIEN_MOST_LIGHT_STRENGTH)
        return mien_fail(error, MIEN_ERROR_USAGE,
                         _("“--light %s” should be like 1=-30,20 or 2=90,0,0.5: a light from 1 to %d, its yaw and "
                           "pitch in degrees, and a strength up to %d."),
                         text, MIEN_STYLE_LIGHTS, MIEN_MOST_LIGHT_STRENGTH);
    MienLight *light = &lighting->lights[number - 1];
    light->yaw = (float)remainder(values[0], 360);
    light->pitch = (float)CLAMP(values[1], -90, 90);
    if (count == 4)
        light->strength = (float)values[2];
    return TRUE;
}

static gboolean parse_style(MienStyle *style, GError **error)
{
    if (!(fabs(exposure) <= MIEN_MOST_EXPOSURE))
        return mien_fail(error, MIEN_ERROR_USAGE, _("--exposure is at most %d stops either way."), MIEN_MOST_EXPOSURE);
    style->exposure = (float)exposure;
    if (lighting_id && !mien_style_set(style, "lighting", lighting_id, error))
        return FALSE;
    for (char **text = setting_texts; text && *text; text++) {
        g_auto(GStrv) sides = g_strsplit(*text, "=", 2);
        if (!mien_style_set(style, sides[0] ? sides[0] : "", sides[0] && sides[1] ? sides[1] : "on", error))
            return FALSE;
    }
    for (char **text = light_texts; text && *text; text++)
        if (!parse_light(*text, &style->lighting, error))
            return FALSE;
    return TRUE;
}

static gboolean parse_options(MienStill *still, GError **error)
{
    if (size_text && !parse_pair(size_text, "x", 1, MOST_SIZE, &still->size.width, &still->size.height))
        return mien_fail(error, MIEN_ERROR_USAGE, _("--size is like 800 or 1920x1080, up to %d a side."), MOST_SIZE);
    if (!(zoom >= 0.1 && zoom <= 100) || !isfinite(yaw + pitch))
        return mien_fail(error, MIEN_ERROR_USAGE, _("--zoom must be from 0.1 to 100, and angles must be finite."));
    still->yaw = (float)remainder(yaw, 360);
    still->pitch = (float)CLAMP(pitch, -90, 90);
    still->zoom = (float)zoom;
    still->transparent = transparent;
    still->look.wireframe = wireframe;
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    for (int mode = 0; mode < MIEN_MODE_COUNT; mode++)
        g_ptr_array_add(ids, (gpointer)mien_modes[mode].id);
    int mode = mode_id ? choose("--mode", mode_id, ids, error) : 0;
    still->look.mode = MAX(mode, 0);
    return mode >= 0;
}

/* The node that imports a plain file or folder, or NULL if `source` names a graph. */
static const char *importer_for(const char *source)
{
    static const char *const importers[][2] = {
        {".obj", "scan-import"}, {".ply", "scan-import"},  {".stl", "scan-import"}, {".glb", "rig-import"},
        {".gltf", "rig-import"}, {".fbx", "rig-import"},   {".trc", "take-import"}, {".c3d", "take-import"},
        {".csv", "take-import"}, {".flo", "image-import"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(importers); i++)
        if (mien_path_has_suffix(source, importers[i][0]))
            return importers[i][1];
    g_autofree char *shapes = g_build_filename(source, "shapes", NULL);
    g_autofree char *kit = g_file_test(source, G_FILE_TEST_IS_DIR) ? mien_facekit_find(source) : NULL;
    if (kit || g_file_test(shapes, G_FILE_TEST_IS_DIR))
        return "rig-import";
    return mien_image_file_is(source) ? "image-import" : NULL;
}

static CliSession *open_source(const char *source, GError **error)
{
    const char *importer = importer_for(source);
    if (!importer)
        return cli_session_open(source, NULL, error);
    g_autoptr(MienGraph) graph = mien_graph_new();
    g_autoptr(CliSession) session = g_new0(CliSession, 1);
    if (!mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_ADD_NODE, .node = "picture", .text = importer}, error) ||
        !mien_graph_assign(graph, "picture.path", source, error))
        return NULL;
    session->store = mien_store_open(NULL, TRUE, error);
    if (!session->store)
        return NULL;
    session->evaluation = mien_evaluation_new(graph, session->store, NULL);
    return g_steal_pointer(&session);
}

static gboolean choose_outlet(const MienGraph *graph, MienRequest *request, GError **error)
{
    request->node = node_name;
    for (guint i = 0; !node_name && i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        if (!request->node || (node->type && node->type->outputs))
            request->node = node->name;
    }
    if (!mien_graph_require_node(graph, request->node, error))
        return FALSE;
    g_autoptr(GPtrArray) ports = g_ptr_array_new();
    for (MienOutlet outlet; (outlet = mien_outlet_at(graph, request->node, (int)ports->len)).node;)
        g_ptr_array_add(ports, (gpointer)outlet.port);
    request->output = port_id ? choose("--port", port_id, ports, error) : 0;
    return request->output >= 0;
}

/* The viewer falls back to the first item, but a call that names a wrong one is a mistake. */
static gboolean check_item(MienEvaluation *evaluation, MienOutlet outlet, const MienSubject *subject, GError **error)
{
    if (!item_name || g_strcmp0(item_name, subject->item) == 0)
        return TRUE;
    if (subject->pages)
        return choose_among("--item", item_name, subject->pages, error) >= 0;
    g_autoptr(MienNodeStatus) status = mien_evaluation_status(evaluation, outlet.node);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int i = 0; i < status->item_count && status->items[i].name; i++)
        g_ptr_array_add(names, status->items[i].name);
    return choose("--item", item_name, names, error) >= 0;
}

static MienSubject *load(MienEvaluation *evaluation, MienRequest *request, MienLook *look, GCancellable *cancellable,
                         GError **error)
{
    const MienGraph *graph = mien_evaluation_graph(evaluation);
    if (!choose_outlet(graph, request, error))
        return NULL;
    MienOutlet outlet = mien_outlet_at(graph, request->node, request->output);
    if (!mode_id)
        look->mode = mien_mode_for(outlet.type);
    request->wants = mien_modes[look->mode].wants;

    g_autoptr(GError) cause = NULL;
    CliWatch *watch = cli_watch_start(evaluation);
    g_autoptr(MienSubject) subject = mien_subject_load(evaluation, request, NULL, cancellable, &cause);
    cli_watch_stop(watch);
    if (cause)
        mien_fail_with(error, cause);
    else if (!subject)
        mien_fail(error, MIEN_ERROR_INPUT, _("“%s” has nothing to show. Give it its inputs."), request->node);
    else if (mode_id && !mien_mode_suits(look->mode, subject, subject->pieces[MIEN_ROLE_COLOUR] != NULL))
        mien_fail(error, MIEN_ERROR_USAGE, _("“%s” cannot be shown as “%s”. Leave out --mode."), request->node,
                  mode_id);
    else if (check_item(evaluation, outlet, subject, error))
        return g_steal_pointer(&subject);
    return NULL;
}

static float *parse_shapes(const MienSubject *subject, GError **error)
{
    const MienRig *rig = mien_subject_rig(subject);
    g_autofree float *weights = g_new0(float, rig ? rig->shape_count + 1 : 1);
    for (char **text = shape_texts; *text; text++) {
        g_auto(GStrv) sides = g_strsplit(*text, "=", 2);
        int shape = choose_among("--shape", sides[0] ? sides[0] : "", rig ? rig->shape_names : NULL, error);
        if (shape < 0)
            return NULL;
        char *end = NULL;
        weights[shape] = sides[1] ? (float)g_ascii_strtod(sides[1], &end) : 1;
        if (end && (*end || end == sides[1] || !isfinite(weights[shape]))) {
            mien_fail(error, MIEN_ERROR_USAGE, _("“--shape %s” needs a number as its weight."), *text);
            return NULL;
        }
    }
    return g_steal_pointer(&weights);
}

/* A pose that is given by hand does not borrow the gaze and the lips of the take's first frame. */
static MienJointPose *joints_at_rest(const MienSubject *subject)
{
    const MienJoints *joints = mien_subject_joints(subject);
    MienJointPose *poses = joints ? g_new(MienJointPose, joints->count) : NULL;
    for (int joint = 0; poses && joint < joints->count; joint++)
        poses[joint] = MIEN_JOINT_AT_REST;
    return poses;
}

static gboolean write_frames(MienStill *still, const MienSubject *subject, const char *stem, GCancellable *cancellable,
                             GError **error)
{
    const MienTake *take = mien_subject_take(subject);
    int first = 0, last = 0, most = take ? take->frame_count - 1 : 0;
    if (frames_text && (!parse_pair(frames_text, "-", 0, most, &first, &last) || first > last))
        return mien_fail(error, MIEN_ERROR_USAGE, _("--frames is like 0 or 0-%d, the last frame there is."), most);
    gboolean to_file = output_path && mien_path_has_suffix(output_path, ".png");
    if (to_file && last > first)
        return mien_fail(error, MIEN_ERROR_USAGE, _("Several frames do not fit one file. Give --out a folder."));

    g_autoptr(GError) no_opengl = NULL;
    g_autoptr(MienRenderer) renderer = still->look.mode != MIEN_MODE_SHEET ? mien_renderer_new(&no_opengl) : NULL;
    if (no_opengl)
        cli_remark(_("warning: %s Until then, pictures are drawn more simply."), no_opengl->message);
    for (still->look.frame = first; still->look.frame <= last; still->look.frame++) {
        if (g_cancellable_is_cancelled(cancellable))
            return mien_fail(error, MIEN_ERROR_CANCELLED, _("Stopped."));
        g_autofree char *name =
            frames_text ? g_strdup_printf("%s.%05d.png", stem, still->look.frame) : g_strconcat(stem, ".png", NULL);
        g_autofree char *path =
            to_file ? g_strdup(output_path) : g_build_filename(output_path ? output_path : ".", name, NULL);
        g_autoptr(MienImage) picture = mien_still_draw(still, subject, renderer, error);
        g_autoptr(GBytes) file = picture ? mien_image_encode(picture, path, error) : NULL;
        if (!file || !mien_file_write(path, file, error))
            return FALSE;
        cli_print("%s\n", path);
    }
    return TRUE;
}

static gboolean render(char **arguments, GCancellable *cancellable, GError **error)
{
    MienStill still = {MIEN_LOOK_DEFAULT, {800, 800}};
    MienStyle style = mien_style_default();
    still.look.style = &style;
    g_autoptr(CliSession) session =
        parse_options(&still, error) && parse_style(&style, error) ? open_source(arguments[0], error) : NULL;
    MienRequest request = {.item = item_name};
    g_autoptr(MienSubject) subject =
        session ? load(session->evaluation, &request, &still.look, cancellable, error) : NULL;
    if (!subject)
        return FALSE;
    g_autofree float *weights = shape_texts ? parse_shapes(subject, error) : NULL;
    if (shape_texts && !weights)
        return FALSE;
    still.look.shape_weights = weights;
    g_autofree MienJointPose *rest = weights && !frames_text ? joints_at_rest(subject) : NULL;
    still.look.joint_poses = rest;
    g_autofree char *stem = g_strdelimit(g_strjoin(".", request.node, subject->item, NULL), G_DIR_SEPARATOR_S, '-');
    return write_frames(&still, subject, stem, cancellable, error);
}

const CliCommand cli_render = {
    "render",
    "GRAPH",
    N_("Write pictures of a node, or of a mesh, rig or image file"),
    1,
    1,
    options,
    .runs_a_graph = TRUE,
    .run = render,
};
