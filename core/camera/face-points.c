#include "core/camera/face-points.h"

/* OpenPose adds the pupils. */
#define COUNT_WITH_PUPILS 70

enum { CHIN = 8, OUTLINE_END = 17 };

/* Left and right are the face's own. */
static const struct {
    int point;
    const char *name;
} usual_names[] = {
    {CHIN, "chin"},
    {17, "brow_outer_R"},
    {19, "brow_mid_R"},
    {19, "brow_middle_R"},
    {21, "brow_inner_R"},
    {22, "brow_inner_L"},
    {24, "brow_mid_L"},
    {24, "brow_middle_L"},
    {26, "brow_outer_L"},
    {27, "nose_bridge"},
    {30, "nose_tip"},
    {31, "nostril_R"},
    {33, "nose_base"},
    {35, "nostril_L"},
    {36, "eye_outer_R"},
    {37, "lid_upper_outer_R"},
    {38, "lid_upper_inner_R"},
    {39, "eye_inner_R"},
    {40, "lid_lower_inner_R"},
    {41, "lid_lower_outer_R"},
    {42, "eye_inner_L"},
    {43, "lid_upper_inner_L"},
    {44, "lid_upper_outer_L"},
    {45, "eye_outer_L"},
    {46, "lid_lower_outer_L"},
    {47, "lid_lower_inner_L"},
    {48, "mouth_corner_R"},
    {50, "lip_upper_R"},
    {51, "lip_upper"},
    {52, "lip_upper_L"},
    {54, "mouth_corner_L"},
    {56, "lip_lower_L"},
    {57, "lip_lower"},
    {58, "lip_lower_R"},
};

int *mien_face_points_recognise(char *const *names, int count)
{
    int *points = g_new(int, count), numbered = 0, lowest = G_MAXINT, highest = -1;
    for (int i = 0; i < count; i++) {
        gint64 number = -1;
        if (g_ascii_string_to_signed(names[i] + strcspn(names[i], "0123456789"), 10, 0, G_MAXINT16, &number, NULL)) {
            numbered++;
            lowest = MIN(lowest, (int)number);
            highest = MAX(highest, (int)number);
        }
        points[i] = (int)number;
    }
    gboolean fits = (numbered == MIEN_FACE_POINT_COUNT || numbered == COUNT_WITH_PUPILS) && lowest <= 1 &&
                    highest - lowest + 1 == numbered;
    for (int i = 0; i < count; i++)
        points[i] = fits && points[i] >= 0 ? points[i] - lowest : -1;
    return points;
}

int mien_face_point_locator(const MienLocators *locators, int point)
{
    int found = -1;
    for (gsize i = 0; found < 0 && i < G_N_ELEMENTS(usual_names); i++)
        if (usual_names[i].point == point)
            found = mien_locators_find(locators, usual_names[i].name);
    return found;
}

gboolean mien_face_point_slides(int point)
{
    return (point >= 0 && point < OUTLINE_END && point != CHIN) || point >= MIEN_FACE_POINT_COUNT;
}
