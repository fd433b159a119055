/* The built-in sample: a template rig, and a shoot of a different face with its truth. All of it is computed, so the
 * first run needs no download and tests need no files. The same options give the same bytes. */
#pragma once

#include "core/base/progress.h"
#include "core/data/image.h"
#include "core/data/rig.h"
#include "core/data/scan.h"
#include "core/data/take.h"
#include "core/data/wrap.h"
#include "core/sample/studio.h"

typedef struct {
    int scan_count;     /* the neutral included */
    int scan_triangles; /* in each scan, roughly */
    int texture_size;   /* pixels a side, of scan textures and aligned maps */
} MienSampleOptions;

#define MIEN_SAMPLE_OPTIONS_DEFAULT ((MienSampleOptions){12, 150000, 1024})

/* Small and quick, for tests. */
#define MIEN_SAMPLE_OPTIONS_TINY ((MienSampleOptions){3, 12000, 128})

/* Writes template/, scans/, take.trc and all the rest, as docs/sample.md lists them. Options out of range are
 * a MIEN_ERROR_USAGE. */
gboolean mien_sample_write(const char *folder, const MienSampleOptions *options, MienProgress *progress,
                           GError **error);

/* The same things in memory. Each maker returns a new reference, and may be called from any thread. */
typedef struct MienSample MienSample;

MienSample *mien_sample_new(const MienSampleOptions *options);
void mien_sample_free(MienSample *sample);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienSample, mien_sample_free)

/* In centimetres, Y up, facing +Z, with landmarks as its locators. */
MienRig *mien_sample_template(MienSample *sample);

/* The actor's face and way of moving on the template's topology. Its locators include the painted dots. */
MienRig *mien_sample_true_rig(MienSample *sample);

/* Scan 0 is "neutral". */
char *mien_sample_scan_name(int index);

/* In millimetres, with a head pose of its own, a JPEG texture, noisy locators and its pose. */
MienScan *mien_sample_scan(MienSample *sample, int index);

/* What a perfect wrap of that scan would be: the true rig in the scan's pose. `seen` marks the outer skin. */
MienWrap *mien_sample_true_wrap(MienSample *sample, int index);

/* That scan's skin in the template's tile 1001, 8-bit RGB. */
MienImage *mien_sample_diffuse(MienSample *sample, int index);

/* The performance as markers in millimetres, named after the true rig's locators, with noise and gaps. */
MienTake *mien_sample_take(MienSample *sample);

/* The same performance as the true rig's weights and head poses. */
MienTake *mien_sample_true_weights(MienSample *sample);

/* Two pictures of the skin, and the flow that takes each pixel of `from` to its place in `to`. */
void mien_sample_flow_pair(MienSample *sample, MienImage **from, MienImage **to, MienImage **flow);

/* The actor's neutral with a smaller nose. */
MienMesh *mien_sample_sculpt(MienSample *sample);

/* The performance as a 2D tracker would follow the template's locators in the studio's cameras. */
MienTracks *mien_sample_tracks(MienSample *sample);

/* The cameras, and the takes that they film. The sample holds it. */
MienStudio *mien_sample_studio(MienSample *sample);
