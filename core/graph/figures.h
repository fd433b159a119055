/* What the figures that nodes report are called, for people. */
#pragma once

/* The translated label of a figure's name, less any ":part". A name without a label stands for itself. */
const char *mien_figure_label(const char *figure);
