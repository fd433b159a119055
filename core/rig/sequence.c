#include "core/rig/sequence.h"

#include "core/data/archive.h"
#include "core/data/extend.h"

MienSequence *mien_sequence_new(const MienMesh *neutral, int component_count, char *const *component_names)
{
    MienSequence *sequence =
        mien_value_extend(mien_rig_new(neutral, component_count, component_names), &mien_sequence_type);
    for (int component = 0; component < component_count; component++)
        sequence->components.ranges[component].low = -1;
    return sequence;
}

MienSequence *mien_sequence_copy(const MienSequence *sequence)
{
    const MienRig *components = &sequence->components;
    gsize vertex_count = components->neutral.topology->vertex_count;
    MienSequence *copy = mien_sequence_new(&components->neutral, components->shape_count, components->shape_names);
    for (gsize i = 0; i < components->shape_count * vertex_count; i++)
        copy->components.offsets[i] = components->offsets[i];
    copy->frames = mien_value_ref(sequence->frames);
    copy->names = g_strdupv(sequence->names);
    copy->asked = mien_value_ref(sequence->asked);
    copy->labelled = g_memdup2(sequence->labelled, sequence->frames->frame_count);
    copy->seen = g_memdup2(sequence->seen, vertex_count * sizeof *sequence->seen);
    return copy;
}

double *mien_sequence_energies(const MienSequence *sequence)
{
    const MienTake *frames = sequence->frames;
    double *energies = g_new0(double, frames->channel_count);
    for (int frame = 0; frame < frames->frame_count; frame++)
        for (int component = 0; component < frames->channel_count; component++)
            energies[component] += pow(mien_take_weights(frames, frame)[component], 2);
    return energies;
}

static void archive_sequence(gpointer value, MienArchive *archive)
{
    MienSequence *sequence = value;
    mien_archive_value(archive, &sequence->frames, &mien_take_type);
    mien_archive_value(archive, &sequence->asked, &mien_take_type);
    if (!sequence->frames || !sequence->asked)
        return;
    int frame_count = sequence->frames->frame_count;
    mien_archive_require(archive, sequence->asked->frame_count == frame_count &&
                                      sequence->frames->channel_count == sequence->components.shape_count);
    mien_archive_names(archive, &sequence->names, frame_count);
    mien_archive_array(archive, &sequence->labelled, frame_count);
    mien_archive_array(archive, &sequence->seen, sequence->components.neutral.topology->vertex_count);
}

static void clear_sequence(gpointer value)
{
    MienSequence *sequence = value;
    mien_value_unref(sequence->frames);
    mien_value_unref(sequence->asked);
    g_strfreev(sequence->names);
    g_free(sequence->labelled);
    g_free(sequence->seen);
}

const MienType mien_sequence_type = {"sequence",           N_("sequence"), &mien_rig_type,
                                     sizeof(MienSequence), clear_sequence, archive_sequence};
