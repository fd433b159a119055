/* Precompiled, like core/pch/glib-pch.h. */
#include <adwaita.h>
#include <json-glib/json-glib.h>
