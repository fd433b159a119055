#include "core/io/mesh/obj-block.h"

#include "core/io/number.h"

/* x y z, then perhaps w, or red green blue and perhaps alpha. */
#define MOST_VERTEX_NUMBERS 7
#define MOST_INDEX_DIGITS 10

static void grow(MienObjList *list, gsize size)
{
    list->room = MAX(2 * list->room, 1024);
    list->data = g_realloc_n(list->data, list->room, size);
}

static inline gpointer add_element(MienObjList *list, gsize size)
{
    if (G_UNLIKELY(list->count == list->room))
        grow(list, size);
    return (char *)list->data + size * list->count++;
}

#define ADD(list, Type) (*(Type *)add_element(&(list), sizeof(Type)))

static inline gboolean is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline gboolean ends_line(char c)
{
    return c == '\n' || c == '\0' || c == '#';
}

/* Skips blanks, and the break in a line that a backslash continues. */
static inline const char *skip_blanks(MienObjBlock *block, const char *at)
{
    for (at += *at == ' '; G_UNLIKELY(is_blank(*at) || (*at == '\\' && at[1] == '\n')); at++)
        if (*at == '\\') {
            block->line_count++;
            at++;
        }
    return at;
}

/* Reads the rest of a line into `numbers`. Returns their count, or -1. */
static inline int read_numbers(MienObjBlock *block, const char **cursor, float numbers[MOST_VERTEX_NUMBERS])
{
    int count = 0;
    const char *at = skip_blanks(block, *cursor);
    for (; !ends_line(*at); at = skip_blanks(block, at)) {
        double number;
        at = mien_number_scan(at, &number);
        if (!at || count == MOST_VERTEX_NUMBERS || !(is_blank(*at) || ends_line(*at) || *at == '\\'))
            return -1;
        numbers[count++] = (float)number;
    }
    *cursor = at;
    return count;
}

static MienObjFault read_vertex(MienObjBlock *block, const char **cursor)
{
    float numbers[MOST_VERTEX_NUMBERS];
    int count = read_numbers(block, cursor, numbers);
    if (count < 3)
        return MIEN_OBJ_BAD_VERTEX;
    if (count >= 6) {
        while (block->colours.count < block->points.count)
            ADD(block->colours, MienVec3) = (MienVec3){1, 1, 1};
        ADD(block->colours, MienVec3) = (MienVec3){numbers[3], numbers[4], numbers[5]};
    }
    ADD(block->points, MienVec3) = (MienVec3){numbers[0], numbers[1], numbers[2]};
    return MIEN_OBJ_SOUND;
}

static MienObjFault read_uv(MienObjBlock *block, const char **cursor)
{
    float numbers[MOST_VERTEX_NUMBERS];
    int count = read_numbers(block, cursor, numbers);
    if (count < 1)
        return MIEN_OBJ_BAD_UV;
    ADD(block->uvs, MienVec2) = (MienVec2){numbers[0], count > 1 ? numbers[1] : 0};
    return MIEN_OBJ_SOUND;
}

/* Returns where the index ends, or NULL. `so_far` is what a negative one counts back from. */
static inline const char *read_index(const char *at, int so_far, int *index)
{
    gboolean negative = *at == '-';
    const char *first = at + negative;
    guint64 number = 0;
    for (at = first; (unsigned)(*at - '0') < 10; at++)
        number = number * 10 + (*at - '0');
    if (G_UNLIKELY(number - 1 >= MIEN_OBJ_MOST_ELEMENTS || at - first > MOST_INDEX_DIGITS))
        return NULL;
    *index = negative ? MIEN_OBJ_RELATIVE + so_far - (int)number : (int)number - 1;
    return at;
}

/* A corner is v, v/vt, v/vt/vn or v//vn. Returns where it ends, or NULL. */
static inline const char *read_corner(MienObjBlock *block, const char *at)
{
    int vertex, uv, normal;
    if (!(at = read_index(at, block->points.count, &vertex)))
        return NULL;
    if (*at == '/' && *++at != '/') {
        if (!(at = read_index(at, block->uvs.count, &uv)))
            return NULL;
        while (G_UNLIKELY(block->corner_uvs.count < block->corner_vertices.count))
            ADD(block->corner_uvs, int) = MIEN_OBJ_NO_UV;
        ADD(block->corner_uvs, int) = uv;
    }
    ADD(block->corner_vertices, int) = vertex;
    if (*at == '/' && !is_blank(*++at) && *at != '\n')
        return read_index(at, 0, &normal);
    return at;
}

static MienObjFault read_face(MienObjBlock *block, const char **cursor)
{
    int first = block->corner_vertices.count, line = block->line_count;
    const char *at = skip_blanks(block, *cursor);
    for (; !ends_line(*at); at = skip_blanks(block, at))
        if (!(at = read_corner(block, at)))
            return MIEN_OBJ_BAD_FACE;
    int end = block->corner_vertices.count;
    gboolean some_lack_uvs = block->corner_uvs.count > first && block->corner_uvs.count < end;
    if (end - first < 3 || some_lack_uvs)
        return MIEN_OBJ_BAD_FACE;
    ADD(block->face_ends, int) = end;
    ADD(block->face_lines, int) = line;
    *cursor = at;
    return MIEN_OBJ_SOUND;
}

static inline gboolean skip_keyword(const char **cursor, const char *keyword, gsize length)
{
    for (gsize i = 0; i < length; i++)
        if (((*cursor)[i] | ' ') != keyword[i])
            return FALSE;
    if (!is_blank((*cursor)[length]) && !ends_line((*cursor)[length]))
        return FALSE;
    *cursor += length;
    return TRUE;
}

#define SKIP_KEYWORD(cursor, keyword) skip_keyword((cursor), keyword, sizeof keyword - 1)

/* Normals are computed afresh, and groups, lines and curves are no part of a face. But a line that has no keyword may
 * be a broken vertex, and passing over that would renumber all the rest. */
static MienObjFault pass_over(MienObjBlock *block, const char **cursor)
{
    const char *at = *cursor;
    while (g_ascii_isalpha(*at) || *at == '_' || (g_ascii_isdigit(*at) && at - *cursor > 1))
        at++;
    if (at == *cursor || !(is_blank(*at) || ends_line(*at)))
        return MIEN_OBJ_BAD_LINE;
    for (at = strchrnul(at, '\n'); *at && at[-1] == '\\' && !memchr(*cursor, '#', at - *cursor);
         at = strchrnul(at + 1, '\n'))
        block->line_count++;
    *cursor = at;
    return MIEN_OBJ_SOUND;
}

static inline MienObjFault read_statement(MienObjBlock *block, const char **cursor)
{
    if (SKIP_KEYWORD(cursor, "f"))
        return read_face(block, cursor);
    if (SKIP_KEYWORD(cursor, "v"))
        return read_vertex(block, cursor);
    if (SKIP_KEYWORD(cursor, "vt"))
        return read_uv(block, cursor);
    if (SKIP_KEYWORD(cursor, "usemtl"))
        ADD(block->material_uses, MienObjMaterialUse) =
            (MienObjMaterialUse){block->face_ends.count, *cursor, (int)strcspn(*cursor, "\n")};
    else if (SKIP_KEYWORD(cursor, "mtllib"))
        block->names_library = TRUE;
    else if (!ends_line(**cursor))
        return pass_over(block, cursor);
    return MIEN_OBJ_SOUND;
}

void mien_obj_block_parse(MienObjBlock *block)
{
    block->points.count = block->colours.count = block->uvs.count = block->material_uses.count = 0;
    block->face_ends.count = block->face_lines.count = block->corner_vertices.count = block->corner_uvs.count = 0;
    block->line_count = 0;
    for (const char *at = block->text->str; *at; block->line_count++) {
        at = skip_blanks(block, at);
        block->fault = read_statement(block, &at);
        if (*at != '\n')
            at = strchrnul(at, '\n');
        if (block->fault != MIEN_OBJ_SOUND) {
            block->fault_is_at_end = *at == '\0';
            return;
        }
        at += *at == '\n';
    }
    while (block->corner_uvs.count > 0 && block->corner_uvs.count < block->corner_vertices.count)
        ADD(block->corner_uvs, int) = MIEN_OBJ_NO_UV;
}

void mien_obj_block_clear(MienObjBlock *block)
{
    MienObjList lists[] = {block->points,     block->colours,         block->uvs,        block->face_ends,
                           block->face_lines, block->corner_vertices, block->corner_uvs, block->material_uses};
    for (gsize i = 0; i < G_N_ELEMENTS(lists); i++)
        g_free(lists[i].data);
    g_string_free(block->text, TRUE);
}
