#include "nodes/capture/filming.h"

MienTake *mien_run_filmed_take(MienRun *run, const MienFootage *footage, GError **error)
{
    int index = mien_run_set_find(run, "takes", footage->take);
    /* A take that was chosen as a file has no name of its own. */
    if (index < 0 && mien_run_set_size(run, "takes") == 1 && mien_run_set_has_neutral(run, "takes"))
        index = 0;
    if (index < 0) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The footage “%s” has no marker take. Name the take's file as the footage's folder is named."),
                  footage->take);
        return NULL;
    }
    g_autoptr(MienTake) take = mien_run_set_load(run, "takes", index, error);
    return take && mien_footage_check_take(footage, take, error) ? g_steal_pointer(&take) : NULL;
}
