/* Markers in a camera's picture: found as spots that differ from all the skin around them, and masked out. */
#include "core/base/statistics.h"
#include "core/capture/view.h"

#define SEARCH_MM 4.0f
#define RING_SAMPLES 8

/* The distance, in sRGB from 0 to 1, between a marker's colour and any of the skin's around it. */
#define LEAST_CONTRAST 0.1f

/* A smaller marker may be lost in the picture, so missing it says nothing of the calibration. */
#define LEAST_RADIUS_PX 1.0f

/* A lens and a file's compression spread a marker by about this much. */
#define BLUR_PX 1.5f

/* Markers that face the camera by this cosine should all be found, and no further off than this. */
#define PLAIN_FACING 0.4f
#define LARGEST_MISS_MM 1.5f

typedef struct {
    MienVec2 centre, shift; /* where it should be, and how far from there it was found */
    float radius, pixels_per_mm;
    gboolean is_plain, is_found;
} Spot;

static MienVec3 colour_at(const MienImage *picture, MienVec2 centre, float radius, float turns)
{
    MienVec3 colour;
    float angle = 2 * (float)G_PI * turns;
    mien_image_sample(picture, centre.x + (radius > 0 ? radius * cosf(angle) : 0),
                      centre.y + (radius > 0 ? radius * sinf(angle) : 0), &colour.x);
    return colour;
}

/* Gives up, with a lower figure, as soon as it cannot reach `to_beat`. */
static float contrast_at(const MienImage *picture, MienVec2 centre, float radius, float to_beat)
{
    MienVec3 middle = colour_at(picture, centre, 0, 0);
    float least = INFINITY;
    for (int i = 0; i < RING_SAMPLES && least > to_beat; i++)
        least = MIN(
            least, mien_distance(middle, colour_at(picture, centre, 1.4f * radius + BLUR_PX, (float)i / RING_SAMPLES)));
    return least;
}

/* The middle of what has the colour that `near` has. */
static MienVec2 centre_of(const MienImage *picture, MienVec2 near, float radius, float contrast)
{
    MienVec3 own = colour_at(picture, near, 0, 0);
    MienVec2 sum = {0};
    float total = 0;
    int reach = (int)ceilf(2 * radius);
    for (int y = -reach; y <= reach; y++)
        for (int x = -reach; x <= reach; x++) {
            float weight = MAX(0, 1 - mien_distance(own, colour_at(picture, (MienVec2){near.x + x, near.y + y}, 0, 0)) /
                                          (0.8f * contrast));
            sum = (MienVec2){sum.x + weight * x, sum.y + weight * y};
            total += weight;
        }
    return (MienVec2){near.x + sum.x / total, near.y + sum.y / total};
}

/* Of two spots, the nearer to where it should be wins unless the other is much plainer. */
static void find(const MienImage *picture, Spot *spot)
{
    float step = MAX(spot->radius / 2, 0.7f), best = LEAST_CONTRAST, contrast = 0;
    int steps = (int)(SEARCH_MM * spot->pixels_per_mm / step) + 1;
    MienVec2 found = {0};
    for (int y = -steps; y <= steps; y++)
        for (int x = -steps; x <= steps; x++) {
            MienVec2 place = {spot->centre.x + x * step, spot->centre.y + y * step};
            float favour = 1 / (1 + (float)(x * x + y * y) / (steps * steps));
            float own = contrast_at(picture, place, spot->radius, best / favour);
            if (own * favour > best) {
                best = own * favour;
                contrast = own;
                found = place;
            }
        }
    spot->is_found = contrast > 0;
    if (!spot->is_found)
        return;
    found = centre_of(picture, found, spot->radius, contrast);
    spot->shift = (MienVec2){found.x - spot->centre.x, found.y - spot->centre.y};
}

static void mask_out(MienImage *mask, MienVec2 centre, float radius)
{
    const float fade = 1.5f;
    for (int y = MAX((int)(centre.y - radius - fade), 0); y <= MIN(centre.y + radius + fade, mask->height - 1); y++)
        for (int x = MAX((int)(centre.x - radius - fade), 0); x <= MIN(centre.x + radius + fade, mask->width - 1);
             x++) {
            gsize index = mien_image_index(mask, x, y);
            float cover = mien_smoothstep(radius + fade, radius, hypotf(x - centre.x, y - centre.y));
            mien_image_set(mask, index, MAX(cover, mien_image_get(mask, index)));
        }
}

/* The markers of which any part may show. */
static GArray *expect_spots(const MienView *view)
{
    const MienCapturedFrame *frame = view->head->frame;
    float size = frame->cameras->marker_mm;
    GArray *spots = g_array_new(FALSE, FALSE, sizeof(Spot));
    for (int i = 0; size > 0 && i < frame->markers->count; i++) {
        MienVec3 place = frame->markers->points[i], pixel = mien_calibration_project(&view->calibration, place);
        MienHit hit;
        if (mien_calibration_margin(&view->calibration, pixel) < 0 ||
            !mien_surface_nearest(view->head->surface, place, INFINITY, &hit))
            continue;
        /* A marker may peep out from behind the nose or the chin. */
        gboolean is_clear = !mien_view_is_blocked(view, place, size), shows = is_clear;
        for (int side = 0; side < MIEN_SIDES && !shows; side++)
            shows = !mien_view_is_blocked(view, mien_view_beside(view, place, side, size), size);
        if (!shows)
            continue;
        float pixels_per_mm = (float)view->calibration.focal[0] / (pixel.z * view->head->millimetres);
        gboolean is_plain =
            is_clear && mien_dot(hit.normal, mien_normalise(mien_subtract(view->eye, place))) > PLAIN_FACING;
        Spot spot = {{pixel.x, pixel.y}, {0}, size / 2 * pixels_per_mm, pixels_per_mm, is_plain};
        if (spot.radius < view->calibration.width / 8.0f)
            g_array_append_val(spots, spot);
    }
    return spots;
}

MienSpotting mien_view_find_markers(MienView *view)
{
    g_autoptr(GArray) spots = expect_spots(view);
    g_autofree float *pixels = g_new(float, spots->len), *millimetres = g_new(float, spots->len);
    MienSpotting spotting = {0};
    for (guint i = 0; i < spots->len; i++) {
        Spot *spot = &g_array_index(spots, Spot, i);
        find(view->picture, spot);
        if (!spot->is_plain || spot->radius < LEAST_RADIUS_PX)
            continue;
        pixels[spotting.found] = hypotf(spot->shift.x, spot->shift.y);
        millimetres[spotting.found] = pixels[spotting.found] / spot->pixels_per_mm;
        spotting.expected++;
        spotting.found += spot->is_found;
    }
    spotting.miss_px = mien_median(pixels, spotting.found);
    spotting.miss_mm = mien_median(millimetres, spotting.found);
    for (guint i = 0; i < spots->len; i++) {
        const Spot *spot = &g_array_index(spots, Spot, i);
        /* What is found much further off than the others is something else, such as a nostril. */
        gboolean is_trusted =
            spot->is_found && hypotf(spot->shift.x, spot->shift.y) < 3 * spotting.miss_px + spot->radius;
        MienVec2 centre = {spot->centre.x + is_trusted * spot->shift.x, spot->centre.y + is_trusted * spot->shift.y};
        mask_out(view->markers, centre, spot->radius + BLUR_PX + (is_trusted ? 0 : spotting.miss_px));
    }
    return spotting;
}

gboolean mien_view_check_spotting(const MienView *view, MienSpotting spotting, GError **error)
{
    if (2 * spotting.found < spotting.expected)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The calibration of the camera “%s” is wrong for this footage: only %d of %d markers show "
                           "near where it puts them. Calibrate it to the markers' origin and axes, and check that the "
                           "footage and the take start together. If the markers do not show, set Marker size to 0."),
                         view->name, spotting.found, spotting.expected);
    return spotting.miss_mm <= LARGEST_MISS_MM ||
           mien_fail(
               error, MIEN_ERROR_INPUT,
               _("The calibration of the camera “%s” is wrong for this footage: the markers show %.1f pixels (%.1f "
                 "mm) from where it puts them. Calibrate it again, and check that the footage and the take start "
                 "together."),
               view->name, spotting.miss_px, spotting.miss_mm);
}
