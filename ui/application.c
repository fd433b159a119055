#include "ui/application.h"

#include "core/base/parallel.h"
#include "core/editing/recovery.h"
#include "resources/ui/ui-resources.h"
#include "ui/common/widgets.h"
#include "ui/window/window.h"

#include <epoxy/gl.h>

#define APPLICATION_ID "org.mien.Mien"

struct _MienApplication {
    AdwApplication parent;
    gboolean opens_sample;
    GStrv sources;
};

G_DEFINE_FINAL_TYPE(MienApplication, mien_application, ADW_TYPE_APPLICATION)

/* Keys that work anywhere in a window. Those of the canvas are in ui/canvas/commands.c. */
static const struct {
    const char *action, *keys[3];
} accelerators[] = {
    {"app.welcome", {"<Control><Shift>n"}},
    {"app.quit", {"<Control>q"}},
    {"window.close", {"<Control>w"}},
    {"win.new", {"<Control>n"}},
    {"win.open", {"<Control>o"}},
    {"win.save", {"<Control>s"}},
    {"win.save-as", {"<Control><Shift>s"}},
    {"win.undo", {"<Control>z"}},
    {"win.redo", {"<Control><Shift>z", "<Control>y"}},
    {"win.export", {"<Control>e"}},
    {"win.export-to", {"<Control><Shift>e"}},
    {"win.stop", {"<Control>period"}},
    {"win.copy-command", {"<Control><Shift>c"}},
    {"editor.pause", {"<Control>p"}},
    {"editor.result", {"F5"}},
    {"editor.log", {"<Control>l"}},
    {"editor.maximise", {"<Control>space"}},
    {"editor.inspector", {"F9"}},
    {"editor.next-pane", {"F6"}},
};

static void open_welcome(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    gtk_window_present(GTK_WINDOW(mien_window_new(application)));
}

static void show_about(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    adw_show_about_window(gtk_application_get_active_window(application), "application-name", "Mien",
                          "application-icon", APPLICATION_ID, "version", MIEN_VERSION, "comments",
                          _("Turns face scans into a real-time facial rig."), "license-type", GTK_LICENSE_GPL_3_0,
                          NULL);
}

/* Each window may still ask whether to save. */
static void quit(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    g_autoptr(GList) windows = g_list_copy(gtk_application_get_windows(application));
    for (GList *window = windows; window; window = window->next)
        gtk_window_close(window->data);
}

/* GTK draws its widgets with OpenGL wherever there is any. Where that is emulated, Cairo draws them directly
 * instead. The viewer draws on a thread of its own, and is not affected. */
static void avoid_emulated_opengl(GdkDisplay *display)
{
    g_autoptr(GdkGLContext) context = g_getenv("GSK_RENDERER") ? NULL : gdk_display_create_gl_context(display, NULL);
    if (!context || !gdk_gl_context_realize(context, NULL))
        return;
    gdk_gl_context_make_current(context);
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    if (renderer && (strstr(renderer, "llvmpipe") || strstr(renderer, "softpipe")))
        g_object_set_data(G_OBJECT(display), "gsk-renderer", (gpointer) "cairo");
    gdk_gl_context_clear_current();
}

static void mien_application_startup(GApplication *application)
{
    static const GActionEntry entries[] = {{"welcome", open_welcome}, {"about", show_about}, {"quit", quit}};
    mien_ui_register_resource();
    mien_parallel_give_way();
    G_APPLICATION_CLASS(mien_application_parent_class)->startup(application);
    avoid_emulated_opengl(gdk_display_get_default());
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(), ADW_COLOR_SCHEME_FORCE_DARK);
    gtk_window_set_default_icon_name(APPLICATION_ID);
    g_action_map_add_action_entries(G_ACTION_MAP(application), entries, G_N_ELEMENTS(entries), application);
    for (gsize i = 0; i < G_N_ELEMENTS(accelerators); i++)
        gtk_application_set_accels_for_action(GTK_APPLICATION(application), accelerators[i].action,
                                              accelerators[i].keys);
}

static void mien_application_activate(GApplication *base)
{
    MienApplication *application = MIEN_APPLICATION(base);
    MienWindow *window = mien_window_new(GTK_APPLICATION(application));
    gtk_window_present(GTK_WINDOW(window));
    for (int i = 0; application->sources && application->sources[i]; i++)
        mien_window_open(window, application->sources[i]);
    if (application->opens_sample)
        mien_window_open_sample(window);
    /* The welcome page lists what a crash left behind, but it has been skipped. */
    g_autoptr(GPtrArray) abandoned = mien_recovery_claim_abandoned();
    if (abandoned->len > 0)
        mien_show_offer(window, _("Unsaved work from an earlier run can be recovered."), _("Show"), "app.welcome");
}

static int mien_application_handle_local_options(GApplication *application, GVariantDict *options)
{
    if (g_variant_dict_contains(options, "version")) {
        g_print("mien %s\n", MIEN_VERSION);
        return EXIT_SUCCESS;
    }
    if (!gtk_init_check()) {
        g_printerr("%s\n", _("mien: there is no display to open a window on. mien-cli runs graphs without one."));
        return EXIT_FAILURE;
    }
    return -1;
}

static void mien_application_finalize(GObject *object)
{
    g_strfreev(MIEN_APPLICATION(object)->sources);
    G_OBJECT_CLASS(mien_application_parent_class)->finalize(object);
}

static void mien_application_class_init(MienApplicationClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mien_application_finalize;
    G_APPLICATION_CLASS(class)->startup = mien_application_startup;
    G_APPLICATION_CLASS(class)->activate = mien_application_activate;
    G_APPLICATION_CLASS(class)->handle_local_options = mien_application_handle_local_options;
}

static void mien_application_init(MienApplication *application)
{
    const GOptionEntry options[] = {
        {"sample", 0, 0, G_OPTION_ARG_NONE, &application->opens_sample, _("Open the built-in sample, and play it")},
        {"version", 0, 0, G_OPTION_ARG_NONE, NULL, _("Print the version")},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &application->sources, NULL, _("[FILE]")},
        {0},
    };
    g_application_add_main_option_entries(G_APPLICATION(application), options);
    g_application_set_option_context_summary(
        G_APPLICATION(application), _("Edit a project (.mien), a graph file (.miengraph) or a template, by its name."));
}

MienApplication *mien_application_new(void)
{
    return g_object_new(MIEN_TYPE_APPLICATION, "application-id", APPLICATION_ID, "flags", G_APPLICATION_NON_UNIQUE,
                        NULL);
}
