#include "core/io/take/bvh.h"

#include "core/base/transform.h"
#include "core/io/number.h"
#include "core/io/take/sizing.h"
#include "core/io/text.h"

#define BLANKS " \t\n"

/* Three positions, three angles and three scales. */
#define MOST_CHANNELS 9

typedef enum { POSITION, ROTATION, SCALE } Kind;

typedef struct {
    int parent; /* −1 for a root */
    gboolean is_end;
    double offset[3];
    int channel_count;
    struct {
        Kind kind;
        int axis;
    } channels[MOST_CHANNELS];
} Joint;

typedef struct {
    const char *path, *at;
    int line;
    GArray *joints;
    GPtrArray *names;
    int channel_count;
    GError **error;
} Reader;

static void skip_blanks(Reader *reader)
{
    for (; *reader->at && strchr(BLANKS, *reader->at); reader->at++)
        reader->line += *reader->at == '\n';
}

/* Moves past `word` if it is next, in any letter case. */
static gboolean accept(Reader *reader, const char *word)
{
    skip_blanks(reader);
    gboolean is_next = g_ascii_strncasecmp(reader->at, word, strlen(word)) == 0;
    reader->at += is_next ? strlen(word) : 0;
    return is_next;
}

static gboolean fail_expected(Reader *reader, const char *what)
{
    if (!*reader->at)
        return mien_fail_truncated(reader->error, reader->path, reader->line);
    return mien_fail_at(reader->error, reader->path, reader->line, _("BVH needs %s here. Export the take again."),
                        what);
}

static gboolean expect(Reader *reader, const char *word)
{
    return accept(reader, word) || fail_expected(reader, word);
}

static gboolean read_number(Reader *reader, double *number)
{
    skip_blanks(reader);
    const char *end = mien_number_scan(reader->at, number);
    if (!end || !strchr(BLANKS "}", *end))
        return fail_expected(reader, _("a number"));
    reader->at = end;
    return TRUE;
}

static gboolean read_channels(Reader *reader, Joint *joint)
{
    static const char *const axes[] = {"X", "Y", "Z"}, *const kinds[] = {"position", "rotation", "scale"};
    double count;
    if (!read_number(reader, &count))
        return FALSE;
    if (count < 0 || count > MOST_CHANNELS || joint->channel_count > 0)
        return fail_expected(reader, _("up to nine channels"));
    for (; joint->channel_count < count; joint->channel_count++, reader->channel_count++) {
        int axis = 0, kind = POSITION;
        while (axis < 3 && !accept(reader, axes[axis]))
            axis++;
        while (kind <= SCALE && !accept(reader, kinds[kind]))
            kind++;
        if (axis == 3 || kind > SCALE)
            return fail_expected(reader, _("a channel such as Xrotation"));
        joint->channels[joint->channel_count].kind = kind;
        joint->channels[joint->channel_count].axis = axis;
    }
    return TRUE;
}

/* Reads from after the keyword up to the brace, and makes the new joint the open one. */
static gboolean open_joint(Reader *reader, int *open, gboolean is_end)
{
    gsize length = strcspn(reader->at, "{\n");
    g_autofree char *name = g_strstrip(g_strndup(reader->at, length));
    reader->at += length;
    g_ptr_array_add(reader->names, is_end ? g_strdup_printf("%.200s_end", (char *)reader->names->pdata[*open])
                                          : g_steal_pointer(&name));
    g_array_append_vals(reader->joints, &(Joint){*open, is_end}, 1);
    *open = (int)reader->joints->len - 1;
    return mien_take_check_size(reader->path, 0, reader->joints->len, reader->error) && expect(reader, "{");
}

static gboolean read_hierarchy(Reader *reader)
{
    gboolean is_sound = expect(reader, "HIERARCHY");
    for (int open = -1; is_sound && (open >= 0 || reader->joints->len == 0 || !accept(reader, "MOTION"));) {
        Joint *joint = open >= 0 ? &g_array_index(reader->joints, Joint, open) : NULL;
        if (!joint)
            is_sound = expect(reader, "ROOT") && open_joint(reader, &open, FALSE);
        else if (accept(reader, "JOINT"))
            is_sound = open_joint(reader, &open, FALSE);
        else if (accept(reader, "End"))
            is_sound = open_joint(reader, &open, TRUE);
        else if (accept(reader, "OFFSET"))
            is_sound = read_number(reader, &joint->offset[0]) && read_number(reader, &joint->offset[1]) &&
                       read_number(reader, &joint->offset[2]);
        else if (accept(reader, "CHANNELS"))
            is_sound = read_channels(reader, joint);
        else if ((is_sound = expect(reader, "}")))
            open = joint->parent;
    }
    return is_sound;
}

static gboolean is_marker(const Joint *joint)
{
    return !joint->is_end || joint->offset[0] != 0 || joint->offset[1] != 0 || joint->offset[2] != 0;
}

/* Turns, in degrees, are about the axes that the earlier ones have left. */
static gboolean read_pose(Reader *reader, const Joint *joint, MienTransform *pose)
{
    *pose = MIEN_TRANSFORM_IDENTITY;
    memcpy(pose->offset, joint->offset, sizeof pose->offset);
    for (int i = 0; i < joint->channel_count; i++) {
        double number;
        if (!read_number(reader, &number))
            return FALSE;
        int axis = joint->channels[i].axis, next = (axis + 1) % 3, last = (axis + 2) % 3;
        if (joint->channels[i].kind == POSITION)
            pose->offset[axis] = number;
        double cosine = cos(number * G_PI / 180), sine = sin(number * G_PI / 180);
        for (int row = 0; joint->channels[i].kind == ROTATION && row < 3; row++) {
            double *r = pose->rotation[row], turned = cosine * r[next] + sine * r[last];
            r[last] = cosine * r[last] - sine * r[next];
            r[next] = turned;
        }
    }
    return TRUE;
}

static gboolean read_frame(Reader *reader, MienTransform *poses, MienVec3 *markers)
{
    for (guint i = 0; i < reader->joints->len; i++) {
        const Joint *joint = &g_array_index(reader->joints, Joint, i);
        if (!read_pose(reader, joint, &poses[i]))
            return FALSE;
        if (joint->parent >= 0)
            poses[i] = mien_transform_then(&poses[i], &poses[joint->parent]);
        MienVec3 point = mien_transform_point(&poses[i], (MienVec3){0});
        if (is_marker(joint))
            *markers++ = isfinite(point.x + point.y + point.z) ? point : (MienVec3){NAN, NAN, NAN};
    }
    /* Or a number too many or too few would shift all that follow. */
    return strchr("\n", reader->at[strspn(reader->at, " \t")]) ||
           mien_fail_at(
               reader->error, reader->path, reader->line,
               _("each frame needs a line of %d numbers, and this or the one before has not. Export the take again."),
               reader->channel_count);
}

static MienTake *read_motion(Reader *reader)
{
    double frame_count, step;
    if (!expect(reader, "Frames") || !expect(reader, ":") || !read_number(reader, &frame_count) ||
        !expect(reader, "Frame") || !expect(reader, "Time") || !expect(reader, ":") || !read_number(reader, &step))
        return NULL;
    if (frame_count < 1 || !(step > 1e-9) || reader->channel_count == 0) {
        mien_fail_at(reader->error, reader->path, reader->line,
                     _("it needs channels, and Frames and Frame Time above 0. Export the take again."));
        return NULL;
    }
    if (2 * frame_count * reader->channel_count > (double)strlen(reader->at)) {
        mien_fail_truncated(reader->error, reader->path, 0);
        return NULL;
    }
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < reader->joints->len; i++)
        if (is_marker(&g_array_index(reader->joints, Joint, i)))
            g_ptr_array_add(names, reader->names->pdata[i]);
    if (!mien_take_check_size(reader->path, frame_count, reader->joints->len, reader->error))
        return NULL;
    g_autoptr(MienTake) take = mien_take_new((int)frame_count, (int)names->len, (char **)names->pdata, 0, NULL);
    mien_marker_names_settle(take->marker_names);
    g_autofree MienTransform *poses = g_new(MienTransform, reader->joints->len);
    for (int frame = 0; frame < take->frame_count; frame++) {
        take->times[frame] = frame * step;
        if (!read_frame(reader, poses, mien_take_markers(take, frame)))
            return NULL;
    }
    skip_blanks(reader);
    if (!*reader->at)
        return g_steal_pointer(&take);
    mien_fail_at(reader->error, reader->path, reader->line,
                 _("there is more than the %d frames that Frames says. Correct that number."), take->frame_count);
    return NULL;
}

MienTake *mien_bvh_read(const char *path, GError **error)
{
    g_autofree char *text = mien_text_read(path, error);
    g_autoptr(GArray) joints = g_array_new(FALSE, FALSE, sizeof(Joint));
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    Reader reader = {path, text, 1, joints, names, .error = error};
    return text && read_hierarchy(&reader) ? read_motion(&reader) : NULL;
}

static void bridge_gaps(MienTake *take)
{
    for (int marker = 0; marker < take->marker_count; marker++) {
        MienVec3 last = {0};
        for (int frame = take->frame_count - 1; frame >= 0; frame--)
            last = isnan(mien_take_markers(take, frame)[marker].x) ? last : mien_take_markers(take, frame)[marker];
        for (int frame = 0; frame < take->frame_count; frame++) {
            MienVec3 *point = &mien_take_markers(take, frame)[marker];
            last = *point = isnan(point->x) ? last : *point;
        }
    }
}

static void append_position(GString *text, const MienVec3 *markers, int marker)
{
    MienVec3 position = marker > 0 ? mien_subtract(markers[marker], markers[0]) : markers[0];
    mien_append_floats(text, ' ', (const float *)&position, 3);
}

GBytes *mien_bvh_encode(const MienTake *take, const char *name, GError **error)
{
    g_autoptr(MienTake) even = mien_take_even_markers(take, name, error);
    if (!even)
        return NULL;
    bridge_gaps(even);
    GString *text = g_string_new("HIERARCHY\n");
    for (int marker = 0; marker < even->marker_count; marker++) {
        g_autofree char *word = g_strdelimit(g_strdup(even->marker_names[marker]), BLANKS "\r{}", '_');
        g_string_append_printf(text, "%s %s\n{\n\tOFFSET", marker > 0 ? "JOINT" : "ROOT", word);
        append_position(text, even->markers, marker);
        g_string_append(text, "\n\tCHANNELS 3 Xposition Yposition Zposition\n");
        if (marker > 0)
            g_string_append(text, "\tEnd Site\n\t{\n\t\tOFFSET 0 0 0\n\t}\n}\n");
    }
    g_string_append_printf(text, "}\nMOTION\nFrames: %d\nFrame Time: ", even->frame_count);
    mien_append_float(text, 1 / mien_take_rate(take));
    for (int frame = 0; frame < even->frame_count; frame++) {
        g_string_append_c(text, '\n');
        for (int marker = 0; marker < even->marker_count; marker++)
            append_position(text, mien_take_markers(even, frame), marker);
    }
    return g_string_free_to_bytes(g_string_append_c(text, '\n'));
}
