/* One parameter of one node, with the control that its descriptor calls for. The row keeps itself up to date. */
#pragma once

#include "ui/workspace/workspace.h"

#include <gtk/gtk.h>

#define MIEN_TYPE_PARAMETER_ROW (mien_parameter_row_get_type())
G_DECLARE_FINAL_TYPE(MienParameterRow, mien_parameter_row, MIEN, PARAMETER_ROW, GtkBox)

/* `title` is NULL for the parameter's own label. */
GtkWidget *mien_parameter_row_new(MienWorkspace *workspace, const char *node, const MienParameter *parameter,
                                  const char *title);

/* The row for one of the graph's exposed inputs; NULL if this Mien does not know its parameter. */
GtkWidget *mien_parameter_row_new_for_input(MienWorkspace *workspace, const MienExposedInput *input);

/* Help is always a tooltip; this puts it under the control too. */
void mien_parameter_row_show_help(MienParameterRow *row, gboolean shown);

/* Puts `widget` where the row's menu was. */
void mien_parameter_row_replace_menu(MienParameterRow *row, GtkWidget *widget);
