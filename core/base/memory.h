/* Large buffers. */
#pragma once

#include <glib.h>

/* Asks for huge pages behind a buffer that was just allocated, and returns it. Filling a 2K map through 4 KB pages
 * takes longer in page faults than in work. Accepts NULL. */
gpointer mien_prefer_huge_pages(gpointer buffer, gsize size);
