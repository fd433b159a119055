/* Footage on disk: <take>/<camera>/<any name><number>.<extension>. A folder of cameras alone is one take. */
#pragma once

#include "core/capture/footage.h"

typedef struct {
    char *name;
    int frame_count;
    GStrv cameras;
    GPtrArray *paths; /* camera after camera */
} MienFootageTake;

/* The MienFootageTakes, by name. Fails where a frame is missing, or the cameras of a take differ in their rate. */
GArray *mien_footage_folder_list(const char *path, GError **error);

static inline const char *mien_footage_take_path(const MienFootageTake *take, int camera, int frame)
{
    return take->paths->pdata[camera * take->frame_count + frame];
}
