#include "core/base/memory.h"

#include <sys/mman.h>

#define HUGE_PAGE ((gsize)2 << 20)

gpointer mien_prefer_huge_pages(gpointer buffer, gsize size)
{
#ifdef MADV_HUGEPAGE
    gsize lead = -(guintptr)buffer % HUGE_PAGE;
    if (buffer && size >= lead + HUGE_PAGE)
        madvise((char *)buffer + lead, (size - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return buffer;
}
