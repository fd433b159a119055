#include "core/sample/scanner.h"

#include "core/base/parallel.h"
#include "core/geometry/surface.h"
#include "core/sample/head/loft.h"

/* A place in the sweep has x from 0 to 1 round the head, starting at the back, and y from 0 at the neck to 1 at the
 * crown. The face gets the most of both. */
static const MienVec2 AZIMUTHS[] = {{0, -180},   {0.07f, -115}, {0.17f, -80}, {0.28f, -40},
                                    {0.72f, 40}, {0.83f, 80},   {0.93f, 115}, {1, 180}};
/* A ray leaves the head's axis at a height, and climbs at an angle. The rays look up at the nostrils and under the
 * chin, but straight into the mouth. */
static const MienVec2 HEIGHTS[] = {{0, -12.5f},    {0.1f, -8.2f},  {0.17f, -6.6f}, {0.27f, -8.2f}, {0.38f, -5.9f},
                                   {0.46f, -1.6f}, {0.56f, -0.6f}, {0.66f, 0},     {1, 0}};
static const MienVec2 ELEVATIONS[] = {{0, -40},     {0.1f, -36},  {0.17f, -29}, {0.27f, -4}, {0.38f, -2},
                                      {0.46f, -17}, {0.56f, -10}, {0.66f, 1},   {0.85f, 30}, {1, 86}};

static const float NOISE = 0.002f; /* centimetres */
static const float JITTER = 0.3f;  /* of a cell; under a third, no triangle can turn over */

/* The sweep is cut into 2 × 2 islands of the texture, each turned its own way. */
enum { ISLANDS = 2 };

typedef struct {
    const MienSitting *sitting;
    const MienSurface *surface;
    const MienVec3 *normals;
    int cells;    /* a side of the sweep; a multiple of ISLANDS */
    float twist;  /* degrees by which this scan's sweep is turned */
    float margin; /* round each island, as a share of its square */
    MienVec3 *points;
    guint8 *seen; /* whether each point's ray met anything */
    MienImage *texture;
} Scanner;

static gboolean look(const Scanner *scanner, MienVec2 place, MienHit *hit)
{
    const float distance = 20;
    float azimuth = (MIEN_CURVE(AZIMUTHS, place.x - floorf(place.x)) + scanner->twist) * MIEN_DEGREE;
    float elevation = MIEN_CURVE(ELEVATIONS, place.y) * MIEN_DEGREE, level = cosf(elevation), rise = sinf(elevation);

    MienVec3 target = {0, MIEN_CURVE(HEIGHTS, place.y), -0.5f};
    MienVec3 outwards = {level * sinf(azimuth), rise, level * cosf(azimuth)};
    return mien_surface_cast(scanner->surface, mien_add_scaled(target, outwards, distance), mien_scale(outwards, -1),
                             distance, hit) &&
           mien_dot(hit->normal, outwards) > 0;
}

static MienVec2 template_uv(const MienTopology *topology, MienSurfacePoint at)
{
    MienVec2 sum = {0, 0};
    for (int corner = 0; corner < 3; corner++) {
        MienVec2 uv = topology->uvs[topology->triangle_uvs[at.triangle][corner]];
        sum = (MienVec2){sum.x + at.weights[corner] * uv.x, sum.y + at.weights[corner] * uv.y};
    }
    return sum;
}

static void sample_map(const MienImage *map, MienVec2 uv, float *channels)
{
    mien_image_sample(map, uv.x * map->width - 0.5f, (1 - uv.y) * map->height - 0.5f, channels);
}

/* Geometry */

/* The true skin curves through the mesh's vertices (Phong tessellation), and has furrows. */
static MienVec3 skin_point(const Scanner *scanner, const MienHit *hit, float noise)
{
    const MienMesh *mesh = scanner->sitting->mesh;
    MienVec3 point = hit->position;
    for (int corner = 0; corner < 3; corner++) {
        int vertex = mesh->topology->triangles[hit->at.triangle][corner];
        float below = mien_dot(mien_subtract(mesh->points[vertex], hit->position), scanner->normals[vertex]);
        point = mien_add_scaled(point, scanner->normals[vertex], 0.5f * hit->at.weights[corner] * below);
    }
    float effect[2] = {0};
    if (mien_topology_triangle_material(mesh->topology, hit->at.triangle) == MIEN_STUFF_SKIN)
        sample_map(scanner->sitting->wrinkles, template_uv(mesh->topology, hit->at), effect);
    return mien_add_scaled(point, mien_topology_blend(mesh->topology, scanner->normals, hit->at), noise - effect[0]);
}

/* The last column is the first again. */
static int node_at(const Scanner *scanner, int column, int row)
{
    return row * scanner->cells + column % scanner->cells;
}

static MienVec2 node_place(const Scanner *scanner, int column, int row)
{
    guint32 seed = scanner->sitting->seed, draw = 4 * node_at(scanner, column, row);
    return (MienVec2){(column + JITTER * (mien_random(seed, draw) - 0.5f)) / scanner->cells,
                      (row + JITTER * (mien_random(seed, draw + 1) - 0.5f)) / scanner->cells};
}

static void measure_rows(int begin, int end, gpointer data)
{
    const Scanner *scanner = data;
    /* A denser scan has less noise at each point, so that its shading is no rougher. */
    float deviation = NOISE * MIN(250.0f / scanner->cells, 1);
    for (int row = begin; row < end; row++)
        for (int column = 0; column < scanner->cells; column++) {
            MienHit hit;
            int node = node_at(scanner, column, row);
            if (!look(scanner, node_place(scanner, column, row), &hit))
                continue;
            float noise = deviation * sqrtf(12) * (mien_random(scanner->sitting->seed, 4 * node + 2) - 0.5f);
            scanner->points[node] = skin_point(scanner, &hit, noise);
            scanner->seen[node] = TRUE;
        }
}

/* Turns a point of the unit square by quarters. */
static MienVec2 turn_square(MienVec2 point, guint32 quarters)
{
    for (; quarters % 4; quarters--)
        point = (MienVec2){1 - point.y, point.x};
    return point;
}

static guint32 island_turn(const Scanner *scanner, int across, int up)
{
    return (guint32)(4 * mien_random(~scanner->sitting->seed, across + ISLANDS * up));
}

static MienVec2 uv_of_place(const Scanner *scanner, int across, int up, MienVec2 place)
{
    MienVec2 within = {ISLANDS * place.x - across, ISLANDS * place.y - up};
    within = turn_square(within, island_turn(scanner, across, up));
    float margin = scanner->margin;
    return (MienVec2){(across + mien_mix(margin, 1 - margin, within.x)) / ISLANDS,
                      (up + mien_mix(margin, 1 - margin, within.y)) / ISLANDS};
}

static MienVec2 place_of_uv(const Scanner *scanner, MienVec2 uv)
{
    int across = MIN((int)(ISLANDS * uv.x), ISLANDS - 1), up = MIN((int)(ISLANDS * uv.y), ISLANDS - 1);
    float margin = scanner->margin, span = 1 - 2 * margin;
    MienVec2 within = {(ISLANDS * uv.x - across - margin) / span, (ISLANDS * uv.y - up - margin) / span};
    within = turn_square(within, 4 - island_turn(scanner, across, up));
    return (MienVec2){(across + within.x) / ISLANDS, (up + within.y) / ISLANDS};
}

/* A mesh being gathered from the nodes that triangles use. The numbers count from 1, and are 0 until then. */
typedef struct {
    MienTopology *topology;
    MienVec3 *points;
    int *vertex_numbers, *uv_numbers;
} Gathering;

static void add_triangle(const Scanner *scanner, Gathering *gathering, int column, int row, const int corners[3])
{
    int columns[3], rows[3];

    for (int corner = 0; corner < 3; corner++) {
        columns[corner] = column + corners[corner] % 2;
        rows[corner] = row + corners[corner] / 2;
        if (!scanner->seen[node_at(scanner, columns[corner], rows[corner])])
            return;
    }

    MienTopology *topology = gathering->topology;
    int across = column * ISLANDS / scanner->cells, up = row * ISLANDS / scanner->cells;
    for (int corner = 0; corner < 3; corner++) {
        int node = node_at(scanner, columns[corner], rows[corner]), *vertex = &gathering->vertex_numbers[node];
        int *uv = &gathering->uv_numbers[(rows[corner] + up) * (scanner->cells + ISLANDS) + columns[corner] + across];
        if (!*vertex) {
            gathering->points[topology->vertex_count] = scanner->points[node];
            *vertex = ++topology->vertex_count;
        }
        if (!*uv) {
            MienVec2 place = node_place(scanner, columns[corner], rows[corner]);
            topology->uvs[topology->uv_count] = uv_of_place(scanner, across, up, place);
            *uv = ++topology->uv_count;
        }
        topology->corner_vertices[topology->corner_count] = *vertex - 1;
        topology->corner_uvs[topology->corner_count++] = *uv - 1;
    }
    topology->face_starts[++topology->face_count] = topology->corner_count;
}

static MienScan *triangulate(const Scanner *scanner)
{
    /* A cell's corners are numbered 0 and 1 below, 2 and 3 above. */
    static const int splits[2][2][3] = {{{0, 1, 3}, {0, 3, 2}}, {{0, 1, 2}, {1, 3, 2}}};
    gsize cells = scanner->cells, most_triangles = 2 * cells * cells, most_uvs = (cells + ISLANDS) * (cells + ISLANDS);
    g_autoptr(MienTopology) topology = mien_value_new(&mien_topology_type);
    topology->face_starts = g_new0(int, most_triangles + 1);
    topology->corner_vertices = g_new(int, 3 * most_triangles);
    topology->corner_uvs = g_new(int, 3 * most_triangles);
    topology->uvs = g_new(MienVec2, most_uvs);
    g_autofree int *vertex_numbers = g_new0(int, most_uvs), *uv_numbers = g_new0(int, most_uvs);
    Gathering gathering = {topology, g_new(MienVec3, most_uvs), vertex_numbers, uv_numbers};
    for (int row = 0; row < scanner->cells; row++)
        for (int column = 0; column < scanner->cells; column++) {
            /* The shorter diagonal follows a ridge, where the other would notch it. */
            const MienVec3 *points = scanner->points;
            int split =
                mien_distance(points[node_at(scanner, column, row)], points[node_at(scanner, column + 1, row + 1)]) >
                mien_distance(points[node_at(scanner, column + 1, row)], points[node_at(scanner, column, row + 1)]);
            add_triangle(scanner, &gathering, column, row, splits[split][0]);
            add_triangle(scanner, &gathering, column, row, splits[split][1]);
        }
    mien_topology_finish(topology);
    return mien_scan_new(topology, gathering.points);
}

/* Colour */

/* What a texel shows: a part, and where on it. */
typedef struct {
    MienStuff stuff;
    MienVec2 uv;
} Sight;

static Sight sight_at(const Scanner *scanner, float x, float y)
{
    const MienTopology *topology = scanner->sitting->mesh->topology;
    float size = scanner->texture->width;
    MienHit hit;
    if (!look(scanner, place_of_uv(scanner, (MienVec2){(x + 0.5f) / size, 1 - (y + 0.5f) / size}), &hit))
        return (Sight){MIEN_STUFF_COUNT};
    /* Every face is a quad. */
    return (Sight){topology->face_materials[hit.at.triangle / 2], template_uv(topology, hit.at)};
}

static Sight blend_sights(const Sight corners[4], float x, float y)
{
    MienVec2 a = corners[0].uv, b = corners[1].uv, c = corners[2].uv, d = corners[3].uv;
    return (Sight){corners[0].stuff,
                   {mien_mix(mien_mix(a.x, b.x, x), mien_mix(c.x, d.x, x), y),
                    mien_mix(mien_mix(a.y, b.y, x), mien_mix(c.y, d.y, x), y)}};
}

static void colour_texel(const Scanner *scanner, int x, int y, Sight sight)
{
    MienVec3 colour = scanner->sitting->mesh->topology->material_colours[sight.stuff % MIEN_STUFF_COUNT];
    if (sight.stuff == MIEN_STUFF_GUMS || sight.stuff == MIEN_STUFF_TONGUE)
        colour = mien_scale(colour, 0.6f); /* little light gets into a mouth */
    else if (sight.stuff == MIEN_STUFF_SKIN)
        sample_map(scanner->sitting->diffuse, sight.uv, &colour.x);
    if (x < scanner->texture->width && y < scanner->texture->height)
        mien_store_colour((guint8 *)scanner->texture->pixels + mien_image_index(scanner->texture, x, y), colour);
}

/* Colours the square of `side` texels from (x, y), given the sights at its corners. Where the sight in its middle is
 * just what they predict, it is interpolated; elsewhere it is quartered. That takes a tenth of the rays. */
static void colour_square(const Scanner *scanner, int x, int y, int side, const Sight corners[4])
{
    const float tolerance = 1e-4f; /* of the template's UVs: about 0.03 mm */
    if (side == 1) {
        colour_texel(scanner, x, y, corners[0]);
        return;
    }
    int half = side / 2;
    Sight middle = sight_at(scanner, x + half, y + half), predicted = blend_sights(corners, 0.5f, 0.5f);
    gboolean smooth = fabsf(middle.uv.x - predicted.uv.x) + fabsf(middle.uv.y - predicted.uv.y) < 2 * tolerance;
    for (int corner = 0; corner < 4; corner++)
        smooth = smooth && corners[corner].stuff == middle.stuff;
    if (smooth) {
        for (int down = 0; down < side; down++)
            for (int right = 0; right < side; right++)
                colour_texel(scanner, x + right, y + down,
                             blend_sights(corners, (float)right / side, (float)down / side));
        return;
    }
    Sight top = sight_at(scanner, x + half, y), left = sight_at(scanner, x, y + half);
    Sight right = half > 1 ? sight_at(scanner, x + side, y + half) : middle;
    Sight bottom = half > 1 ? sight_at(scanner, x + half, y + side) : middle;
    colour_square(scanner, x, y, half, (Sight[]){corners[0], top, left, middle});
    colour_square(scanner, x + half, y, half, (Sight[]){top, corners[1], middle, right});
    colour_square(scanner, x, y + half, half, (Sight[]){left, middle, corners[2], bottom});
    colour_square(scanner, x + half, y + half, half, (Sight[]){middle, right, bottom, corners[3]});
}

enum { SQUARE = 8 };

static void colour_bands(int begin, int end, gpointer data)
{
    const Scanner *scanner = data;
    for (int y = begin * SQUARE; y < end * SQUARE; y += SQUARE) {
        Sight top = sight_at(scanner, 0, y), bottom = sight_at(scanner, 0, y + SQUARE);
        for (int x = 0; x < scanner->texture->width; x += SQUARE) {
            Sight corners[4] = {top, sight_at(scanner, x + SQUARE, y), bottom,
                                sight_at(scanner, x + SQUARE, y + SQUARE)};
            colour_square(scanner, x, y, SQUARE, corners);
            top = corners[1];
            bottom = corners[3];
        }
    }
}

MienScan *mien_scanner_scan(const MienSitting *sitting, MienImage **texture)
{
    const float seen_share = 0.975f; /* of the sweep's cells; the rest pass under the neck  */
    const MienMesh *mesh = sitting->mesh;
    int size = sitting->diffuse->width;
    int cells = ISLANDS * (int)roundf(sqrtf(sitting->triangle_count / (2 * seen_share)) / ISLANDS);
    g_autoptr(MienSurface) surface = mien_surface_new(mesh->topology, mesh->points, NULL);
    g_autofree MienVec3 *normals = g_new(MienVec3, mesh->topology->vertex_count);
    mien_vertex_normals(mesh->topology, mesh->points, normals);
    g_autofree MienVec3 *points = g_new0(MienVec3, cells * (cells + 1));
    g_autofree guint8 *seen = g_new0(guint8, cells * (cells + 1));
    *texture = mien_image_new(size, size, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);

    float twist = 6 * mien_random(~sitting->seed, ISLANDS * ISLANDS) - 3;
    float margin = ISLANDS * (JITTER / cells + 2.0f / size + 0.004f);
    Scanner scanner = {sitting, surface, normals, cells, twist, margin, points, seen, *texture};
    mien_parallel_for(cells + 1, 8, measure_rows, &scanner);
    mien_parallel_for((size + SQUARE - 1) / SQUARE, 2, colour_bands, &scanner);
    return triangulate(&scanner);
}
