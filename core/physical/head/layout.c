#include "core/physical/head/layout.h"

#include "core/look/stage.h"
#include "core/physical/skin/sheet.h"

/* Of the expressions' squared motion: how much the shapes count together. */
#define SHAPE_SHARE 0.5f

/* The free skin between two pads: along the skin, and through the air, as between the lips. */
#define SPACING_MM 12
#define AIR_MM 3

/* How far a link carries the skin round it. */
#define INFLUENCE_MM 22

/* A place within this distance of a locator counts this many times. */
#define LOCATOR_REACH_MM 4
#define LOCATOR_BONUS 1.3f

MienRepertoire *mien_repertoire_new(const MienSkinVolume *skin)
{
    MienRepertoire *repertoire = g_new(MienRepertoire, 1);
    *repertoire = (MienRepertoire){skin, g_ptr_array_new_with_free_func(g_free),
                                   g_array_new(FALSE, FALSE, sizeof(float)), skin->heat.mesh.locators};
    return repertoire;
}

void mien_repertoire_free(MienRepertoire *repertoire)
{
    g_ptr_array_unref(repertoire->motions);
    g_array_unref(repertoire->weights);
    g_free(repertoire);
}

gboolean mien_repertoire_add_expression(MienRepertoire *repertoire, const MienMesh *expression, GError **error)
{
    MienVec3 *motion = mien_skin_volume_motion(repertoire->skin, expression, error);
    if (motion) {
        g_ptr_array_add(repertoire->motions, motion);
        g_array_append_vals(repertoire->weights, &(float){1}, 1);
    }
    return motion != NULL;
}

gboolean mien_repertoire_add_shapes(MienRepertoire *repertoire, const MienRig *rig, GError **error)
{
    const MienSkinVolume *skin = repertoire->skin;
    if (!mien_skin_volume_check(skin, &rig->neutral, error))
        return FALSE;
    if (rig->neutral.locators->count > 0)
        repertoire->landmarks = rig->neutral.locators;
    guint first = repertoire->motions->len;
    for (int shape = 0; shape < rig->shape_count; shape++)
        g_ptr_array_add(repertoire->motions, mien_skin_volume_carry(skin, mien_rig_shape(rig, shape)));
    double squares[2] = {0};
    for (guint i = 0; i < repertoire->motions->len; i++) {
        const MienVec3 *motion = repertoire->motions->pdata[i];
        for (int vertex = 0; vertex < skin->shell->sheet.topology->vertex_count; vertex++)
            squares[i >= first] += mien_dot(motion[vertex], motion[vertex]);
    }
    float weight = mien_clamp((float)(SHAPE_SHARE * squares[0] / MAX(squares[1], 1e-9)), 0.01f, 1);
    for (int shape = 0; shape < rig->shape_count; shape++)
        g_array_append_val(repertoire->weights, weight);
    return TRUE;
}

float *mien_repertoire_glue(const MienRepertoire *repertoire, const MienGlueOptions *options, GError **error)
{
    /* Motion dies away by a millimetre over about this many. */
    const float fading = 10;
    g_autofree float *rim = mien_glue_new(repertoire->skin, options->rim_mm, NULL, NULL);
    float *glue = mien_glue_new(repertoire->skin, 0, options->mask, error);
    for (int vertex = 0; glue && vertex < repertoire->skin->shell->sheet.topology->vertex_count; vertex++) {
        float furthest = 0;
        for (guint i = 0; i < repertoire->motions->len; i++)
            furthest = MAX(furthest, mien_length(((const MienVec3 *)repertoire->motions->pdata[i])[vertex]));
        glue[vertex] = MAX(glue[vertex], MIN(rim[vertex], fading * (options->loose_mm - furthest)));
        glue[vertex] = MAX(glue[vertex], options->still_mm > 0 ? fading * (options->still_mm - furthest) : -INFINITY);
    }
    return glue;
}

char *mien_unused_name(const char *base, char *const *names, int count)
{
    char *name = g_strdup(base);
    for (int number = 2; mien_names_find(names, count, name) >= 0; number++) {
        g_free(name);
        name = g_strdup_printf("%s_%d", base, number);
    }
    return name;
}

typedef struct {
    const MienSkinVolume *skin;
    const MienMesh *sheet;
    int vertex_count, motion_count;
    float pad_radius_mm;
    MienVec3 *unexplained; /* vertex after vertex, weighted */
    float *merits;         /* 0 where no link may go */
    MienLocators *locators, *links;
} Layout;

static void find_merits(Layout *layout, const float *glue)
{
    const MienLocators *locators = layout->locators;
    g_autofree int *next = mien_sheet_borders(layout->sheet->topology);
    g_autofree float *room = g_new(float, layout->vertex_count);
    /* Pads may come up to an open border, but the skin needs room to stretch between them and glue. */
    for (int vertex = 0; vertex < layout->vertex_count; vertex++)
        room[vertex] = glue[vertex] > 0 ? 0 : next[vertex] >= 0 ? SPACING_MM : INFINITY;
    mien_sheet_spread(layout->sheet, room, NULL);
    for (int vertex = 0; vertex < layout->vertex_count; vertex++) {
        layout->merits[vertex] = room[vertex] > SPACING_MM + layout->pad_radius_mm;
        for (int i = 0; layout->merits[vertex] == 1 && i < locators->count; i++)
            if (mien_distance(locators->points[i], layout->sheet->points[vertex]) < LOCATOR_REACH_MM)
                layout->merits[vertex] = LOCATOR_BONUS;
    }
}

/* How far a point is to the actor's left. */
static float side_of(const Layout *layout, MienVec3 point)
{
    return mien_dot(mien_subtract(point, layout->skin->axes.centre), layout->skin->axes.left);
}

/* After the nearest locator on the same side, and where it lies from there. */
static char *name_link(const Layout *layout, MienVec3 point)
{
    const MienLocators *locators = layout->locators;
    const char *nearest = "link";
    MienVec3 offset = {0};
    float least = INFINITY;
    for (int i = 0; i < locators->count; i++) {
        float distance = mien_distance(locators->points[i], point) +
                         fabsf(side_of(layout, locators->points[i]) - side_of(layout, point));
        if (distance < least) {
            nearest = locators->names[i];
            offset = mien_subtract(point, locators->points[i]);
            least = distance;
        }
    }
    float rise = mien_dot(offset, layout->skin->axes.up), length = mien_length(offset), side = side_of(layout, point);
    const char *place = length < SPACING_MM  ? ""
                        : rise > length / 2  ? "above_"
                        : rise < -length / 2 ? "below_"
                                             : "beside_";
    g_autofree char *opposite = mien_opposite_name(nearest, NULL);
    gboolean needs_side = !opposite && fabsf(side) > layout->pad_radius_mm;
    g_autofree char *base = g_strconcat(place, nearest, !needs_side ? "" : side > 0 ? "_L" : "_R", NULL);
    return mien_unused_name(base, layout->links->names, layout->links->count);
}

static void add_link(Layout *layout, int at)
{
    MienVec3 point = layout->sheet->points[at];
    g_autofree char *name = name_link(layout, point);
    mien_locators_set(layout->links, name, point);
    g_autofree float *distances = mien_sheet_distances(layout->sheet, at);
    g_autofree MienVec3 *own =
        g_memdup2(layout->unexplained + at * layout->motion_count, layout->motion_count * sizeof *own);
    for (int vertex = 0; vertex < layout->vertex_count; vertex++) {
        MienVec3 *motions = layout->unexplained + vertex * layout->motion_count;
        float share = expf(-powf(distances[vertex] / INFLUENCE_MM, 2) / 2);
        for (int i = 0; i < layout->motion_count; i++)
            motions[i] = mien_add_scaled(motions[i], own[i], -share);
        if (distances[vertex] < 2 * layout->pad_radius_mm + SPACING_MM ||
            mien_distance(layout->sheet->points[vertex], point) < 2 * layout->pad_radius_mm + AIR_MM)
            layout->merits[vertex] = 0;
    }
}

/* A link lies on the middle line, or far enough from it to have a partner. −1 if there is no place left. */
static int find_best(const Layout *layout, gboolean may_pair)
{
    int best = -1;
    float most = 0;
    for (int vertex = 0; vertex < layout->vertex_count; vertex++) {
        const MienVec3 *motions = layout->unexplained + vertex * layout->motion_count;
        float side = fabsf(side_of(layout, layout->sheet->points[vertex])), score = 0;
        if (side > layout->pad_radius_mm / 2 && (!may_pair || side < layout->pad_radius_mm + SPACING_MM / 2.0f))
            continue;
        for (int i = 0; i < layout->motion_count; i++)
            score += layout->merits[vertex] * mien_dot(motions[i], motions[i]);
        best = score > most ? vertex : best;
        most = MAX(most, score);
    }
    return best;
}

static int find_partner(const Layout *layout, int at)
{
    MienVec3 point = layout->sheet->points[at];
    MienVec3 mirrored = mien_add_scaled(point, layout->skin->axes.left, -2 * side_of(layout, point));
    int partner = -1;
    float least = 2 * layout->pad_radius_mm;
    for (int vertex = 0; vertex < layout->vertex_count; vertex++)
        if (layout->merits[vertex] > 0 && mien_distance(layout->sheet->points[vertex], mirrored) < least) {
            least = mien_distance(layout->sheet->points[vertex], mirrored);
            partner = vertex;
        }
    return partner;
}

MienLocators *mien_layout_links(const MienRepertoire *repertoire, int count, float pad_radius_mm, const float *glue)
{
    const MienMesh *sheet = &repertoire->skin->shell->sheet;
    int vertex_count = sheet->topology->vertex_count, motion_count = (int)repertoire->motions->len;
    g_autofree MienVec3 *unexplained = g_new(MienVec3, (vertex_count * motion_count));
    g_autofree float *merits = g_new(float, vertex_count);
    for (int i = 0; i < motion_count; i++)
        for (int vertex = 0; vertex < vertex_count; vertex++)
            unexplained[vertex * motion_count + i] =
                mien_scale(((const MienVec3 *)repertoire->motions->pdata[i])[vertex],
                           sqrtf(g_array_index(repertoire->weights, float, i)));
    const MienLocators *known = repertoire->skin->heat.mesh.locators;
    g_autoptr(MienLocators) locators = mien_locators_new();
    for (int i = 0; i < known->count; i++)
        if (mien_locators_find(repertoire->landmarks, known->names[i]) >= 0)
            mien_locators_set(locators, known->names[i], known->points[i]);
    Layout layout = {repertoire->skin, sheet,  vertex_count, motion_count,       pad_radius_mm,
                     unexplained,      merits, locators,     mien_locators_new()};
    find_merits(&layout, glue);
    while (layout.links->count < count) {
        int best = find_best(&layout, count - layout.links->count > 1);
        best = best >= 0 ? best : find_best(&layout, TRUE);
        if (best < 0)
            break;
        add_link(&layout, best);
        int partner = layout.links->count < count ? find_partner(&layout, best) : -1;
        if (partner >= 0)
            add_link(&layout, partner);
    }
    return layout.links;
}
