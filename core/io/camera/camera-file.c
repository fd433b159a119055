#include "core/io/camera/camera-file.h"

#include "core/base/file.h"
#include "core/io/camera/colmap.h"
#include "core/io/camera/opencv.h"
#include "core/io/side-file.h"
#include "core/io/text.h"

static gboolean is_opencv(const char *path)
{
    return mien_path_has_suffix(path, ".yml") || mien_path_has_suffix(path, ".yaml") ||
           mien_path_has_suffix(path, ".xml");
}

gboolean mien_camera_file_is(const char *path)
{
    return is_opencv(path) || mien_path_has_suffix(path, MIEN_COLMAP_LENSES) ||
           mien_path_has_suffix(path, MIEN_COLMAP_POSES);
}

GPtrArray *mien_camera_files(const char *path, GError **error)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    gboolean is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
    if (!is_folder && !mien_file_check(path, error))
        return NULL;
    g_autofree char *folder = is_folder ? g_strdup(path) : mien_path_folder(path);
    g_autofree char *lenses = mien_folder_find(folder, MIEN_COLMAP_LENSES);
    g_autofree char *poses = mien_folder_find(folder, MIEN_COLMAP_POSES);
    if (!is_folder && is_opencv(path)) {
        g_ptr_array_add(paths, g_strdup(path));
    } else if (lenses && poses) {
        g_ptr_array_add(paths, g_steal_pointer(&lenses));
        g_ptr_array_add(paths, g_steal_pointer(&poses));
    } else if (is_folder) {
        g_auto(GStrv) names = mien_folder_list(path, error);
        if (!names)
            return NULL;
        for (int i = 0; names[i]; i++)
            if (is_opencv(names[i]))
                g_ptr_array_add(paths, g_build_filename(path, names[i], NULL));
    }
    if (paths->len > 0)
        return g_steal_pointer(&paths);
    mien_fail_at(error, path, 0,
                 _("this is no calibration. Choose OpenCV's YAML or XML files, or a COLMAP model that was exported as "
                   "text, with both cameras.txt and images.txt."));
    return NULL;
}

MienCameras *mien_cameras_read(const char *path, GError **error)
{
    g_autoptr(GPtrArray) paths = mien_camera_files(path, error);
    if (!paths)
        return NULL;
    return is_opencv(paths->pdata[0]) ? mien_opencv_read(paths, error)
                                      : mien_colmap_read(paths->pdata[0], paths->pdata[1], error);
}
