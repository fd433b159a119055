#include "core/io/locators/formats.h"

#include "core/base/file.h"
#include "core/io/locators-json.h"
#include "core/io/side-file.h"

/* Enough of a mesh's vertices to tell whether points lie on it. */
#define SAMPLED_VERTICES 20000
#define SAMPLED_LOCATORS 64

/* Slicer's points are left as they are if that puts them this many times nearer to the mesh. */
#define CLEARLY_NEARER 3

/* In the order in which side files are looked for. */
static const struct Suffix {
    const char *suffix;
    GBytes *(*encode)(const MienLocators *locators); /* NULL where the mesh is needed */
    gboolean is_vague;                               /* other files have it too */
} suffixes[] = {
    {MIEN_LOCATORS_SUFFIX, mien_locators_encode},
    {".locators.csv", mien_locators_encode_csv},
    {".locators.txt", mien_locators_encode_tabs},
    {".locators.pp", mien_locators_encode_picked},
    {".locators.fcsv", mien_locators_encode_fcsv},
    {".locators.mrk.json", mien_locators_encode_markups},
    {".wrap.json", mien_locators_encode_list},
    {".triangles.json", NULL},
    {".mrk.json", mien_locators_encode_markups},
    {".fcsv", mien_locators_encode_fcsv},
    {"_picked_points.pp", mien_locators_encode_picked},
    {".pp", mien_locators_encode_picked},
    {".json", mien_locators_encode, TRUE},
    {".csv", mien_locators_encode_csv, TRUE},
    {".tsv", mien_locators_encode_tabs, TRUE},
    {".txt", mien_locators_encode_tabs, TRUE},
};

static const struct Suffix *suffix_of(const char *path)
{
    for (gsize i = 0; i < G_N_ELEMENTS(suffixes); i++)
        if (mien_path_has_suffix(path, suffixes[i].suffix))
            return &suffixes[i];
    return NULL;
}

gboolean mien_locator_file_is(const char *path)
{
    return suffix_of(path) != NULL;
}

char *mien_locator_number_name(int index)
{
    return g_strdup_printf("point%02d", index + 1);
}

gboolean mien_locator_reading_add(MienLocatorReading *reading, int line, const char *name, const MienVec3 *point)
{
    g_autofree char *given = g_strstrip(g_utf8_make_valid(name ? name : "", -1));
    g_autofree char *numbered = mien_locator_number_name(reading->listed++);
    name = *given ? given : numbered;
    if (reading->listed > MIEN_MOST_LOCATORS)
        return mien_fail_at(reading->error, reading->path, line,
                            _("it has more than %d locators. Check that it is the right file."), MIEN_MOST_LOCATORS);
    if (!point)
        return TRUE;
    if (!isfinite(point->x + point->y + point->z))
        return mien_fail_at(reading->error, reading->path, line,
                            _("the locator “%.80s” needs three numbers. Correct it."), name);
    if (mien_locators_find(reading->locators, name) >= 0)
        return mien_fail_at(reading->error, reading->path, line, _("two locators are named “%.80s”. Rename one."),
                            name);
    mien_locators_set(reading->locators, name, *point);
    return TRUE;
}

gboolean mien_locator_reading_set_axes(MienLocatorReading *reading, const char *system)
{
    reading->is_ras = g_ascii_strcasecmp(system, "RAS") == 0 || g_str_equal(system, "0");
    return reading->is_ras || g_ascii_strcasecmp(system, "LPS") == 0 || g_str_equal(system, "1") ||
           mien_fail_at(reading->error, reading->path, 0,
                        _("its coordinate system is “%.20s”. Save the points as LPS or RAS."), system);
}

static MienVec3 turn_half(MienVec3 point)
{
    return (MienVec3){0 - point.x, 0 - point.y, point.z};
}

static double distance_from_mesh(const MienLocators *locators, const MienMesh *mesh, gboolean turned)
{
    int count = mesh->topology->vertex_count;
    double sum = 0;
    for (int i = 0; i < MIN(locators->count, SAMPLED_LOCATORS); i++) {
        MienVec3 point = turned ? turn_half(locators->points[i]) : locators->points[i];
        float nearest = INFINITY;
        for (int vertex = 0; vertex < count; vertex += 1 + count / SAMPLED_VERTICES)
            nearest = MIN(nearest, mien_distance(mesh->points[vertex], point));
        sum += nearest;
    }
    return sum;
}

/* Slicer takes meshes for LPS. Before version 4.11 it took them for RAS, and then RAS points lie on the mesh as they
 * are. */
static void leave_ras(MienLocators *locators, const MienMesh *mesh)
{
    if (mesh && CLEARLY_NEARER * distance_from_mesh(locators, mesh, FALSE) < distance_from_mesh(locators, mesh, TRUE))
        return;
    for (int i = 0; i < locators->count; i++)
        locators->points[i] = turn_half(locators->points[i]);
}

MienLocators *mien_locator_file_read(const char *path, const MienMesh *mesh, GError **error)
{
    g_autofree char *text = mien_text_read_up_to(path, MIEN_MOST_LOCATOR_BYTES, error);
    if (!text)
        return NULL;
    g_autoptr(MienLocators) locators = mien_locators_new();
    MienLocatorReading reading = {path, mesh, locators, .error = error};
    const char *start = text + strspn(text, " \t\n");
    gboolean is_json =
        *start == '{' || (*start == '[' && !g_ascii_isalpha(start[1])) || mien_path_has_suffix(path, ".json");
    gboolean is_xml = *start == '<' || mien_path_has_suffix(path, ".pp");
    if (!(is_json  ? mien_locators_parse_json
          : is_xml ? mien_locators_parse_picked
                   : mien_locators_parse_rows)(&reading, text))
        return NULL;
    if (reading.is_ras)
        leave_ras(locators, mesh);
    return g_steal_pointer(&locators);
}

GBytes *mien_locator_file_encode(const MienLocators *locators, const MienMesh *mesh, const char *name, GError **error)
{
    const struct Suffix *suffix = suffix_of(name);
    if (suffix && (suffix->encode || (mesh && mesh->topology->triangle_count > 0)))
        return suffix->encode ? suffix->encode(locators) : mien_locators_encode_triangles(locators, mesh);
    if (suffix)
        mien_fail(error, MIEN_ERROR_USAGE,
                  _("%s gives points by their triangles. Convert the mesh that they lie on to it."), name);
    else
        mien_fail(error, MIEN_ERROR_USAGE,
                  _("Cannot write locators as %s. Use .json, .wrap.json, .triangles.json, .pp, .fcsv, .mrk.json, .csv "
                    "or .txt."),
                  name);
    return NULL;
}

gboolean mien_locator_file_goes_with(const char *name, const char *mesh_name)
{
    g_autofree char *stem = mien_path_stem(mesh_name);
    const struct Suffix *suffix = suffix_of(name);
    return suffix && strlen(name) == strlen(stem) + strlen(suffix->suffix) &&
           g_ascii_strncasecmp(name, stem, strlen(stem)) == 0;
}

char *mien_locator_side_file(const char *mesh_path)
{
    const char *wanted[G_N_ELEMENTS(suffixes) + 1] = {0};
    for (gsize i = 0; i < G_N_ELEMENTS(suffixes); i++)
        wanted[i] = suffixes[i].suffix;
    return mien_side_file_by_suffixes(mesh_path, wanted);
}

gboolean mien_locator_side_file_attach(MienMesh *mesh, const char *mesh_path, MienProgress *progress, GError **error)
{
    g_autofree char *path = mien_locator_side_file(mesh_path);
    g_autoptr(GError) fault = NULL;
    g_autoptr(MienLocators) locators = path ? mien_locator_file_read(path, mesh, &fault) : NULL;
    if (locators && locators->count > 0) {
        mien_mesh_set_locators(mesh, locators);
        mien_text_warn_of_garbled(progress, path, locators->names, locators->count);
    }
    if (fault && suffix_of(path) && !suffix_of(path)->is_vague)
        return mien_fail_with(error, fault);
    if (fault)
        mien_progress_warn(progress, _("No locators were read from %s"), fault->message);
    return TRUE;
}
