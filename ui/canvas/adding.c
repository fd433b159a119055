/* The ways that cards come onto the canvas: the search, the clipboard and dropped files. */
#include "core/base/file.h"
#include "core/editing/linking.h"
#include "core/editing/picking.h"
#include "core/editing/selection.h"
#include "core/graph/graph-file.h"
#include "core/graph/project.h"
#include "ui/canvas/canvas-private.h"
#include "ui/canvas/search.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

#define LINK_REACH 12.0

void mien_canvas_search(MienCanvas *canvas, MienPoint place, const MienSocket *socket)
{
    canvas->search_place = place;
    canvas->search_socket = socket;
    mien_search_reset(MIEN_SEARCH(canvas->search), socket);
    mien_canvas_pop_up(canvas, canvas->search, place);
}

static void on_search_closed(MienCanvas *canvas)
{
    canvas->search_socket = NULL;
    gtk_widget_grab_focus(GTK_WIDGET(canvas));
    gtk_widget_queue_draw(GTK_WIDGET(canvas));
}

/* Where the offer's card goes: with its socket at the end of the loose wire, or else with its header under `place`. */
static MienPoint corner_for(const MienCard *card, const MienSocket *loose, MienPoint place)
{
    MienPoint handle = {card->bounds.width / 2, MIN(MIEN_CARD_HEADER, card->bounds.height) / 2};
    if (loose) {
        handle = mien_socket_point(mien_card_best_socket(card, loose->type, !loose->is_input));
        handle = (MienPoint){handle.x - card->bounds.x, handle.y - card->bounds.y};
    }
    return (MienPoint){place.x - handle.x, place.y - handle.y};
}

static void add_offer(MienCanvas *canvas, const MienOffer *offer)
{
    const MienDiagram *diagram = mien_canvas_diagram(canvas);
    const MienSocket *loose = canvas->search_socket;
    const MienLink *link = loose ? NULL : mien_diagram_link_at(diagram, canvas->search_place, LINK_REACH);
    MienPoint corner = corner_for(offer->card, loose, canvas->search_place);
    corner = mien_diagram_free_place(
        diagram, (MienRectangle){corner.x, corner.y, offer->card->bounds.width, offer->card->bounds.height});

    g_autoptr(MienDraft) draft = mien_draft_new(mien_workspace_graph(canvas->workspace));
    g_auto(GStrv) names = mien_draft_paste(draft, offer->diagram->graph, diagram->level, corner);
    g_autoptr(MienDiagram) after = mien_diagram_new(mien_draft_graph(draft), diagram->level);
    const MienCard *card = mien_diagram_card(after, names[0]);
    if (loose)
        mien_draft_link(draft, loose, mien_card_best_socket(card, loose->type, !loose->is_input));
    else if (link && mien_card_fits_link(card, link))
        mien_draft_insert_on_link(draft, card, link);
    if (mien_workspace_commit(canvas->workspace, _("Add Node"), NULL, draft))
        mien_workspace_select_one(canvas->workspace, names[0]);
    mien_canvas_show_selection(canvas);
}

void mien_canvas_copy(MienCanvas *canvas)
{
    g_autoptr(MienGraph) fragment =
        mien_diagram_extract(mien_canvas_diagram(canvas), mien_workspace_selection(canvas->workspace));
    g_autofree char *text = mien_graph_format(fragment, NULL);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(canvas)), text);
}

static void on_clipboard_read(GObject *clipboard, GAsyncResult *result, gpointer data)
{
    g_autoptr(MienCanvas) canvas = data;
    g_autofree char *text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
    if (!gtk_widget_get_realized(GTK_WIDGET(canvas)))
        return;
    g_autoptr(GError) error = NULL;
    g_autoptr(MienGraph) fragment =
        text && *g_strchug(text) == '{' ? mien_graph_parse(text, _("The clipboard"), NULL, &error) : NULL;
    if (!fragment) {
        mien_show_message(canvas, "%s", error ? error->message : _("The clipboard holds no nodes."));
        return;
    }
    g_autoptr(MienDiagram) source = mien_diagram_new(fragment, NULL);
    MienRectangle size = mien_diagram_bounds(source, NULL);
    MienPoint place = mien_canvas_place(canvas);
    place = mien_diagram_free_place(mien_canvas_diagram(canvas),
                                    (MienRectangle){place.x, place.y, size.width, size.height});
    g_autoptr(MienDraft) draft = mien_draft_new(mien_workspace_graph(canvas->workspace));
    g_auto(GStrv) names = mien_draft_paste(draft, fragment, mien_canvas_diagram(canvas)->level, place);
    if (mien_workspace_commit(canvas->workspace, _("Paste"), NULL, draft))
        mien_workspace_select(canvas->workspace, (const char *const *)names);
    mien_canvas_show_selection(canvas);
}

void mien_canvas_paste(MienCanvas *canvas)
{
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(GTK_WIDGET(canvas)), NULL, on_clipboard_read,
                                  g_object_ref(canvas));
}

void mien_canvas_import(MienCanvas *canvas, const char *const *paths, MienPoint corner)
{
    const char *level = mien_canvas_diagram(canvas)->level;
    g_autoptr(MienDraft) draft = mien_draft_new(mien_workspace_graph(canvas->workspace));
    g_autoptr(GStrvBuilder) added = g_strv_builder_new();
    for (int i = 0; paths[i]; i++) {
        if (mien_path_has_suffix(paths[i], MIEN_PROJECT_SUFFIX) || mien_path_has_suffix(paths[i], MIEN_GRAPH_SUFFIX)) {
            gtk_widget_activate_action(GTK_WIDGET(canvas), "win.open-source", "^ay", paths[i]);
            continue;
        }
        g_autoptr(GError) error = NULL;
        g_autoptr(MienGraph) fragment = mien_import_fragment(paths[i], &error);
        if (!fragment) {
            mien_show_message(canvas, "%s", error->message);
            continue;
        }
        g_autoptr(MienDiagram) diagram = mien_diagram_new(mien_draft_graph(draft), level);
        MienRectangle wanted = {corner.x, corner.y, MIEN_CARD_WIDTH, MIEN_CARD_HEADER + 2 * MIEN_CARD_ROW};
        g_auto(GStrv) names = mien_draft_paste(draft, fragment, level, mien_diagram_free_place(diagram, wanted));
        g_strv_builder_add(added, names[0]);
    }
    g_auto(GStrv) names = g_strv_builder_end(added);
    if (names[0] && mien_workspace_commit(canvas->workspace, _("Import"), NULL, draft))
        mien_workspace_select(canvas->workspace, (const char *const *)names);
}

static gboolean on_drop(MienCanvas *canvas, const GValue *value, double x, double y)
{
    g_auto(GStrv) paths = mien_dropped_paths(value);
    canvas->follows_diagram = FALSE;
    mien_canvas_import(canvas, (const char *const *)paths, mien_canvas_to_diagram(canvas, (MienPoint){x, y}));
    return paths[0] != NULL;
}

void mien_canvas_set_up_adding(MienCanvas *canvas)
{
    canvas->search = mien_search_new();
    gtk_widget_set_parent(canvas->search, GTK_WIDGET(canvas));
    mien_connect(canvas->search, "chosen", add_offer, canvas);
    mien_connect(canvas->search, "closed", on_search_closed, canvas);
    mien_connect(mien_accept_files(GTK_WIDGET(canvas)), "drop", on_drop, canvas);
}
