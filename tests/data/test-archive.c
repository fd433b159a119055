#include "core/data/archive.h"
#include "core/data/clips.h"
#include "core/data/map.h"
#include "core/data/mask.h"
#include "core/data/rig.h"
#include "core/data/scan.h"
#include "core/data/take.h"
#include "core/data/wrap.h"
#include "tests/support/sheet.h"
#include "tests/support/support.h"

static GPtrArray *one_of_each(void)
{
    char *names[] = {(char *)"smile", (char *)"blink"};
    g_autoptr(MienMesh) mesh = test_sheet_new(2);
    g_autoptr(MienPose) pose = mien_pose_new(2, names, (float[]){0.25f, 1});
    g_autoptr(MienImage) image = mien_image_new(3, 2, 3, MIEN_DEPTH_16, MIEN_CONTENT_COLOUR);
    g_autoptr(GBytes) texture = g_bytes_new_static("JPEG", 4);
    mien_locators_set(mesh->locators, "chin", (MienVec3){1, 2, 3});
    mien_mesh_set_pose(mesh, pose);
    MienScan *scan = mien_scan_new(mesh->topology, mien_mesh_copy_points(mesh));
    mien_scan_set_texture(scan, 1, texture);

    GPtrArray *values = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref);
    g_ptr_array_add(values, mien_value_ref(mesh));
    g_ptr_array_add(values, scan);
    g_ptr_array_add(values, mien_wrap_new(mesh->topology, mien_mesh_copy_points(mesh), &MIEN_TRANSFORM_IDENTITY));
    g_autoptr(MienJoints) joints = mien_joints_new(2, names, mesh->topology->vertex_count);
    MienRig *rig = mien_rig_new(mesh, 2, names);
    mien_rig_add_corrective(rig, "both", (MienCorrective){2, {0, 1}});
    mien_rig_set_joints(rig, joints);
    g_ptr_array_add(values, rig);
    g_ptr_array_add(values, mien_clips_new(rig, NULL, 1, names, &(MienCapturedTake){0, 2, 30}));
    g_ptr_array_add(values, mien_mask_new(mesh, 2));
    MienTake *take = mien_take_new(3, 2, names, 1, names);
    mien_take_set_joints(take, 2, names);
    g_ptr_array_add(values, take);
    g_ptr_array_add(values, mien_map_new(1002, image));
    return values;
}

static void test_values_come_back(void)
{
    g_autoptr(GPtrArray) values = one_of_each();
    for (guint i = 0; i < values->len; i++) {
        g_autoptr(GBytes) saved = mien_archive_save(values->pdata[i]);
        g_autoptr(MienValue) loaded = mien_archive_load(((MienValue *)values->pdata[i])->type, saved);
        g_autoptr(GBytes) again = mien_archive_save(loaded);
        g_assert_true(g_bytes_equal(saved, again));
    }
    g_autoptr(GBytes) saved = mien_archive_save(values->pdata[0]);
    g_autoptr(MienMesh) mesh = mien_archive_load(&mien_mesh_type, saved);
    g_assert_cmpint(mesh->topology->triangle_count, ==, 8);
    g_assert_cmpint(mien_topology_triangle_face(mesh->topology, 5), ==, 2);
    g_assert_cmpfloat(mesh->locators->points[mien_locators_find(mesh->locators, "chin")].z, ==, 3);
    g_assert_cmpfloat(mien_pose_weight(mesh->pose, "smile"), ==, 0.25);
}

static void test_cut_bytes_are_refused(void)
{
    g_autoptr(GPtrArray) values = one_of_each();
    for (guint i = 0; i < values->len; i++) {
        g_autoptr(GBytes) saved = mien_archive_save(values->pdata[i]);
        for (gsize size = 0; size < g_bytes_get_size(saved); size++) {
            g_autoptr(GBytes) cut = g_bytes_new_from_bytes(saved, 0, size);
            g_assert_null(mien_archive_load(((MienValue *)values->pdata[i])->type, cut));
        }
    }
}

/* Whatever still loads must be safe to use: the sanitizers watch. */
static void test_changed_bytes_give_sound_values_or_none(void)
{
    g_autoptr(GPtrArray) values = one_of_each();
    int refused = 0;
    for (guint i = 0; i < values->len; i++) {
        g_autoptr(GBytes) saved = mien_archive_save(values->pdata[i]);
        for (gsize at = 0, size = g_bytes_get_size(saved); at < size; at++) {
            guint8 *bytes = g_memdup2(g_bytes_get_data(saved, NULL), size);
            bytes[at] ^= 0xFF;
            g_autoptr(GBytes) changed = g_bytes_new_take(bytes, size);
            g_autoptr(MienValue) value = mien_archive_load(((MienValue *)values->pdata[i])->type, changed);
            MienVec3 normals[9];
            if (mien_value_is(value, &mien_mesh_type))
                mien_vertex_normals(((MienMesh *)value)->topology, ((MienMesh *)value)->points, normals);
            refused += !value;
        }
    }
    g_assert_cmpint(refused, >, 0);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/archive/values-come-back", test_values_come_back);
    g_test_add_func("/archive/cut-bytes-are-refused", test_cut_bytes_are_refused);
    g_test_add_func("/archive/changed-bytes-give-sound-values-or-none", test_changed_bytes_give_sound_values_or_none);
    return g_test_run();
}
