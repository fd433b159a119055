/* Which point of the scan, if any, each vertex of a fit is drawn to. */
#include "core/align/fit.h"

#include "core/base/parallel.h"

/* A match counts more as the two normals agree, and as more of the vertices around it have one. */
#define POOR_COSINE 0.5f
#define GOOD_COSINE 0.9f
#define SCATTERED_SHARE 0.3f
#define PATCH_SHARE 0.6f
/* About a cheek. A scan of a face alone is several times as large. */
#define ISLAND_MM2 4000.0f
/* No point of a bare scalp or neck stands out this far from its neighbours. A scan is lumpy where this share of its
 * points do, or have no match. */
#define LUMP_MM 0.5f
#define LUMPY_SHARE 0.35f

/* How many rings of neighbours those shares are taken over. */
enum { PATCH_RINGS = 4, LUMP_RINGS = 12 };

typedef struct {
    MienFit *fit;
    float reach;
    int stride;
} Locking;

static void lock_vertices(int begin, int end, gpointer data)
{
    const Locking *locking = data;
    MienFit *fit = locking->fit;
    for (int v = begin; v < end; v++) {
        MienHit hit;
        fit->locks[v].weight = 0;
        if (v % locking->stride != 0 || fit->usable[v] == 0 ||
            !mien_target_match(fit->target, fit->points[v], fit->normals[v], locking->reach, &hit))
            continue;
        float share = MIN(hit.distance / locking->reach, 1), nearness = 1 - share * share;
        float agreement = mien_smoothstep(POOR_COSINE, GOOD_COSINE, mien_dot(hit.normal, fit->normals[v]));
        fit->locks[v] = (MienLock){hit.position, hit.normal, nearness * nearness * agreement};
    }
}

/* Skin matches in patches. Scattered matches are chance ones, on hair, cloth or spikes. */
static void drop_scattered_locks(MienFit *fit, int stride)
{
    int count = fit->skin->count;
    g_autofree float *matched = g_new(float, count), *tried = g_new(float, count);
    for (int v = 0; v < count; v++) {
        matched[v] = fit->locks[v].weight;
        tried[v] = v % stride == 0 && fit->usable[v] > 0;
    }
    mien_skin_smooth(fit->skin, matched, PATCH_RINGS);
    mien_skin_smooth(fit->skin, tried, PATCH_RINGS);
    for (int v = 0; v < count; v++)
        if (fit->locks[v].weight > 0)
            fit->locks[v].weight *=
                fit->usable[v] * mien_smoothstep(SCATTERED_SHARE, PATCH_SHARE, matched[v] / tried[v]);
}

/* Even a patch can be chance, if it is small and far from the rest: it would draw the scalp up to a tuft of hair. */
static void drop_islands(MienFit *fit)
{
    const MienSkin *skin = fit->skin;
    g_autofree int *queue = g_new(int, skin->count);
    g_autofree guint8 *reached = g_new0(guint8, skin->count);
    for (int seed = 0; seed < skin->count; seed++) {
        if (reached[seed] || fit->locks[seed].weight == 0)
            continue;
        int count = 0;
        float area = 0;
        queue[count++] = seed;
        reached[seed] = TRUE;
        for (int i = 0; i < count; i++) {
            area += skin->areas[queue[i]];
            for (int e = skin->adjacency->starts[queue[i]]; e < skin->adjacency->starts[queue[i] + 1]; e++) {
                int other = skin->adjacency->neighbours[e];
                if (!reached[other] && fit->locks[other].weight > 0)
                    queue[count++] = other;
                reached[other] = TRUE;
            }
        }
        for (int i = 0; i < count && area < ISLAND_MM2; i++)
            fit->locks[queue[i]].weight = 0;
    }
}

void mien_fit_lock(MienFit *fit, float reach, int stride)
{
    mien_parallel_for(fit->skin->count, 512, lock_vertices, &(Locking){fit, reach, stride});
    drop_scattered_locks(fit, stride);
    if (stride == 1)
        drop_islands(fit);
}

void mien_fit_exclude_lumps(MienFit *fit)
{
    const MienSkin *skin = fit->skin;
    g_autofree float *heights = g_new0(float, skin->count), *lumpy = g_new(float, skin->count);
    for (int v = 0; v < skin->count; v++)
        if (fit->locks[v].weight > 0)
            heights[v] = mien_dot(mien_subtract(fit->locks[v].point, fit->points[v]), fit->normals[v]);
    memcpy(lumpy, heights, skin->count * sizeof *lumpy);
    mien_skin_smooth(skin, lumpy, 1);
    for (int v = 0; v < skin->count; v++)
        lumpy[v] = skin->plain[v] && (fit->locks[v].weight == 0 || fabsf(heights[v] - lumpy[v]) > LUMP_MM);
    mien_skin_smooth(skin, lumpy, LUMP_RINGS);
    for (int v = 0; v < skin->count; v++)
        if (skin->plain[v] && lumpy[v] > LUMPY_SHARE)
            fit->usable[v] = 0;
}
