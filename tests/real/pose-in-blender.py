"""Opens an exported rig in Blender, plays it, and compares it with Mien's own poses.

    blender -b --factory-startup --python pose-in-blender.py -- RIG POSES REPORT TIME...

POSES holds floats: for each TIME, every vertex in metres with y up. REPORT is written as JSON. Blender then exports what
it has opened, beside RIG, as blender.glb or blender.fbx.
"""
import json
import struct
import sys
from pathlib import Path

import bpy
import numpy

numpy.bool = bool  # Blender 3.4's glTF importer predates NumPy 1.24.

FRAMES_A_SECOND = 30


def glb_sources(path: Path) -> numpy.ndarray:
    """Mien's vertex for each of the file's, which are split at seams."""
    data = path.read_bytes()
    (length,) = struct.unpack_from("<I", data, 12)
    document = json.loads(data[20 : 20 + length])
    views = [document["bufferViews"][p["extras"]["mien"]["vertices"]] for p in document["meshes"][0]["primitives"]]
    return numpy.concatenate(
        [numpy.frombuffer(data, "<i4", v["byteLength"] // 4, 28 + length + v["byteOffset"]) for v in views]
    )


def posed_points(face: bpy.types.Object, time: float) -> numpy.ndarray:
    bpy.context.scene.frame_set(round(time * FRAMES_A_SECOND))
    posed = face.evaluated_get(bpy.context.evaluated_depsgraph_get())
    points = numpy.empty(3 * len(posed.data.vertices), numpy.float32)
    posed.data.vertices.foreach_get("co", points)
    world = numpy.array(posed.matrix_world)
    x, y, z = (points.reshape(-1, 3) @ world[:3, :3].T + world[:3, 3]).T
    return numpy.stack([x, z, -y], axis=1)


def export(rig: Path) -> None:
    if rig.suffix == ".glb":
        bpy.ops.export_scene.gltf(
            filepath=str(rig.with_stem("blender")), export_nla_strips=False, export_all_influences=True,
            export_morph_normal=False, export_normals=False,
        )
    else:
        bpy.ops.export_scene.fbx(
            filepath=str(rig.with_stem("blender")), add_leaf_bones=False, bake_anim_use_nla_strips=False,
            bake_anim_use_all_actions=False, bake_anim_simplify_factor=0, use_mesh_modifiers=False,
            path_mode="COPY", embed_textures=True,
        )


def main(rig: Path, poses: Path, report: Path, times: list[float]) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.fps, scene.frame_start, scene.frame_end = FRAMES_A_SECOND, 0, round(times[-1] * FRAMES_A_SECOND)
    if rig.suffix == ".glb":
        bpy.ops.import_scene.gltf(filepath=str(rig))
    else:
        bpy.ops.import_scene.fbx(filepath=str(rig), anim_offset=0)
    face = next(o for o in scene.objects if o.type == "MESH")
    wanted = numpy.fromfile(poses, numpy.float32).reshape(len(times), -1, 3)
    if rig.suffix == ".glb":
        wanted = wanted[:, glb_sources(rig)]
    error = max(numpy.linalg.norm(posed_points(face, t) - w, axis=1).max() for t, w in zip(times, wanted))
    facts = {
        "error_mm": 1000 * float(error),
        "faces": len(face.data.polygons),
        "images": len({image.packed_file.data for image in bpy.data.images if image.packed_file}),
        "shapes": ",".join(key.name for key in face.data.shape_keys.key_blocks[1:]),
    }
    report.write_text(json.dumps(facts))
    export(rig)


arguments = sys.argv[sys.argv.index("--") + 1 :]
main(*map(Path, arguments[:3]), [float(time) for time in arguments[3:]])
