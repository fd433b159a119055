/* Precompiled, since reading these takes longer than compiling most files. Each file still includes what it uses. */
#include <gio/gio.h>
#include <json-glib/json-glib.h>
