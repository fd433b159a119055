/* One frame of a take, as every camera has filmed it. */
#pragma once

#include "core/data/map.h"
#include "core/data/take.h"

typedef struct {
    MienValue value;
    char *take;
    int frame, frame_count; /* within the take */
    int camera_count;
    GStrv cameras;
    GBytes **pictures; /* the bytes of each camera's image file, a tenth the size of its pixels */
} MienFootage;

MIEN_DECLARE_VALUE(MienFootage, footage)

/* Copies the names. The pictures start as NULL. */
MienFootage *mien_footage_new(const char *take, int frame, int frame_count, char *const *cameras);

/* A camera's picture as 8-bit RGB. */
MienImage *mien_footage_picture(const MienFootage *footage, int camera, GError **error);

/* The pictures side by side, to be looked at. NULL if none can be read. */
MienMap *mien_footage_sheet(const MienFootage *footage);

/* The name of a frame among those of all the takes: "smile.00012". */
char *mien_frame_name(const char *take, int frame);

/* Whether two lengths of one take differ by a few lost frames, and not by their frame rates. */
gboolean mien_frame_counts_are_near(int count, int other);

/* Fails, and says why, unless the take has a frame for each of the footage's. */
gboolean mien_footage_check_take(const MienFootage *footage, const MienTake *take, GError **error);

/* Frames a second, on average; 0 for a take of one frame. */
double mien_take_mean_rate(const MienTake *take);
