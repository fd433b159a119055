#include "ui/viewport/legend.h"

#include "core/render/heat-tint.h"
#include "core/render/palette.h"
#include "ui/viewport/kit.h"
#include "ui/viewport/pane/easel.h"

#define RAMP_WIDTH 132
#define RAMP_HEIGHT 9
#define WHEEL_SIZE 44

struct _MienLegend {
    AdwBin parent;
    GtkWidget *scale, *low, *middle, *high, *buttons;
};

G_DEFINE_FINAL_TYPE(MienLegend, mien_legend, ADW_TYPE_BIN)

/* The colours of `image`'s values from −1 to 1, along a ramp or for a flow over a disc. NULL is heat. */
static void paint_scale(MienLegend *legend, const MienImage *image)
{
    gboolean is_wheel = image && image->content == MIEN_CONTENT_FLOW;
    g_autoptr(MienImage) picture = mien_image_new(
        is_wheel ? WHEEL_SIZE : RAMP_WIDTH, is_wheel ? WHEEL_SIZE : RAMP_HEIGHT, 4, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++) {
            float across = (2 * x + 1.0f) / picture->width - 1,
                  down = is_wheel ? (2 * y + 1.0f) / picture->height - 1 : across;
            MienVec3 colour = image ? mien_pixel_colour(image, (float[]){across, down, across}, 1)
                                    : mien_heat_colour((across + 1) / 2);
            const float pixel[] = {colour.x, colour.y, colour.z,
                                   is_wheel ? (1 - hypotf(across, down)) * WHEEL_SIZE / 2 : 1};
            for (int channel = 0; channel < 4; channel++)
                mien_image_set(picture, mien_image_index(picture, x, y) + channel, pixel[channel]);
        }
    g_autoptr(GdkTexture) texture = mien_texture_of(picture, GDK_MEMORY_R8G8B8A8);
    gtk_picture_set_paintable(GTK_PICTURE(legend->scale), GDK_PAINTABLE(texture));
    gtk_widget_set_visible(legend->buttons, !image);
    gtk_widget_show(GTK_WIDGET(legend));
}

/* Takes the texts. */
static void set_labels(MienLegend *legend, char *low, char *middle, char *high)
{
    GtkWidget *labels[] = {legend->low, legend->middle, legend->high};
    char *texts[] = {low, middle, high};
    for (gsize i = 0; i < G_N_ELEMENTS(labels); i++) {
        gtk_label_set_text(GTK_LABEL(labels[i]), texts[i]);
        g_free(texts[i]);
    }
}

void mien_legend_show_heat(MienLegend *legend, float range_mm)
{
    paint_scale(legend, NULL);
    set_labels(legend, g_strdup("0"), g_strdup_printf("%g", range_mm / 2), g_strdup_printf(_("%g mm"), range_mm));
    mien_kit_describe(legend, _("The distance from the scan. What the scan does not show is grey."));
}

void mien_legend_show_heat_map(MienLegend *legend, const MienHeatMap *heat, float heat_range_mm)
{
    const MienQuantityInfo *quantity = &mien_quantities[heat->quantity];
    float range = mien_heat_map_shown_range(heat, heat_range_mm);
    paint_scale(legend, NULL);
    set_labels(legend, g_strdup("0"), g_strdup_printf("%g", range / 2),
               g_strdup_printf("%g %s", range, quantity->unit));
    mien_kit_describe(legend, _(quantity->help));
}

void mien_legend_show_image(MienLegend *legend, const MienImage *image, float range)
{
    if (!image || (image->content != MIEN_CONTENT_SIGNED && image->content != MIEN_CONTENT_FLOW)) {
        gtk_widget_hide(GTK_WIDGET(legend));
        return;
    }
    paint_scale(legend, image);
    if (image->content == MIEN_CONTENT_FLOW) {
        set_labels(legend, NULL, g_strdup_printf(_("%.2g px"), range), NULL);
        mien_kit_describe(legend, _("The hue is the direction of the flow. It is strongest at this length."));
    } else {
        set_labels(legend, g_strdup_printf("−%.2g", range), g_strdup("0"), g_strdup_printf("+%.2g", range));
        mien_kit_describe(legend, _("The values that are shown as black, grey and white."));
    }
}

static void mien_legend_class_init(MienLegendClass *class) {}

static void mien_legend_init(MienLegend *legend)
{
    legend->scale = g_object_new(GTK_TYPE_PICTURE, "can-shrink", FALSE, "halign", GTK_ALIGN_CENTER, NULL);
    GtkWidget *labels =
        g_object_new(GTK_TYPE_CENTER_BOX, "css-classes", (const char *[]){"caption", "numeric", NULL}, NULL);
    gtk_center_box_set_start_widget(GTK_CENTER_BOX(labels), legend->low = gtk_label_new(NULL));
    gtk_center_box_set_center_widget(GTK_CENTER_BOX(labels), legend->middle = gtk_label_new(NULL));
    gtk_center_box_set_end_widget(GTK_CENTER_BOX(labels), legend->high = gtk_label_new(NULL));
    legend->buttons =
        mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL,
                     mien_kit_button("list-remove-symbolic", _("Narrow the range ([)"), "viewer.adjust(-1)"),
                     mien_kit_button("list-add-symbolic", _("Widen the range (])"), "viewer.adjust(1)"), NULL);
    GtkWidget *key = mien_kit_box(GTK_ORIENTATION_VERTICAL, "key", legend->scale, labels, NULL);
    adw_bin_set_child(ADW_BIN(legend), mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "plate", key, legend->buttons, NULL));
    gtk_widget_hide(GTK_WIDGET(legend));
}

GtkWidget *mien_legend_new(void)
{
    return g_object_new(MIEN_TYPE_LEGEND, NULL);
}
