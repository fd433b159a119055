#include "tests/support/robot.h"

#include "core/physical/head/layout.h"

MienActuators *test_robot_head(const MienSkinVolume *skin, const MienRig *rig)
{
    g_autoptr(MienRepertoire) repertoire = mien_repertoire_new(skin);
    g_assert_true(mien_repertoire_add_shapes(repertoire, rig, NULL));
    g_autofree float *glue = mien_repertoire_glue(repertoire, &(MienGlueOptions){6, 5, 1.5f}, NULL);
    g_autoptr(MienLocators) links = mien_layout_links(repertoire, 17, 5, glue);
    g_autoptr(MienLinkSamples) samples = mien_layout_motors(repertoire, links, 13, 5);
    return mien_actuators_new(skin, samples, 5, glue, NULL, NULL);
}
