/* Markers on the timeline. They are kept with the viewed node, where they are saved and undone but reach no key. */
#include "ui/viewport/viewer-private.h"

#include "core/io/json-file.h"

#define MEMBER "marks"

GArray *mien_viewer_marks(const MienViewer *viewer)
{
    const MienNode *node = viewer->node ? mien_graph_node(mien_document_graph(viewer->document), viewer->node) : NULL;
    JsonArray *listed = node ? mien_member_array(node->extra, MEMBER) : NULL;
    GArray *marks = g_array_new(FALSE, FALSE, sizeof(int));
    for (int i = 0; i < mien_element_count(listed); i++) {
        int frame = mien_element_index(listed, i);
        if (frame >= 0)
            g_array_append_val(marks, frame);
    }
    return marks;
}

void mien_viewer_toggle_mark(MienViewer *viewer)
{
    g_autoptr(GArray) marks = mien_viewer_marks(viewer);
    int frame = mien_timeline_frame(viewer->timeline);
    guint place = 0;
    while (place < marks->len && g_array_index(marks, int, place) < frame)
        place++;
    gboolean is_marked = place < marks->len && g_array_index(marks, int, place) == frame;
    if (is_marked)
        g_array_remove_index(marks, place);
    else
        g_array_insert_val(marks, place, frame);

    g_autoptr(JsonArray) listed = json_array_new();
    for (guint i = 0; i < marks->len; i++)
        json_array_add_int_element(listed, g_array_index(marks, int, i));
    g_autoptr(JsonNode) value = marks->len > 0 ? json_node_init_array(json_node_alloc(), listed) : NULL;
    MienEdit edit = {MIEN_EDIT_SET_EXTRA, .node = viewer->node, .id = MEMBER, .value = value};
    mien_document_edit(viewer->document, is_marked ? _("Remove Marker") : _("Set Marker"), NULL, &edit, 1, NULL);
}

void mien_viewer_seek_mark(MienViewer *viewer, int direction)
{
    g_autoptr(GArray) marks = mien_viewer_marks(viewer);
    int frame = mien_timeline_frame(viewer->timeline), nearest = direction > 0 ? G_MAXINT : 0;
    for (guint i = 0; i < marks->len; i++) {
        int mark = g_array_index(marks, int, i);
        if (direction > 0 ? mark > frame && mark < nearest : mark < frame && mark > nearest)
            nearest = mark;
    }
    mien_timeline_set_playing(viewer->timeline, FALSE);
    mien_timeline_set_frame(viewer->timeline, nearest);
}
