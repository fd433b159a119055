"""scipy-wrap.py TEMPLATE SCAN: the time of a textbook Laplacian non-rigid ICP in SciPy, as JSON. Both are OBJ files."""
import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu
from scipy.spatial import cKDTree

ROUNDS = 12
LOCATOR_WEIGHT = 10


def read_mesh(path: Path) -> tuple[np.ndarray, np.ndarray, dict[str, list[float]]]:
    points, triangles = [], []
    for words in map(str.split, path.read_text().splitlines()):
        if words[:1] == ["v"]:
            points.append(words[1:4])
        elif words[:1] == ["f"]:
            corners = [int(word.split("/")[0]) - 1 for word in words[1:]]
            triangles += [[corners[0], *corners[i:i + 2]] for i in range(1, len(corners) - 1)]
    locators = json.loads(path.with_suffix(".locators.json").read_text())
    return np.array(points, float), np.array(triangles), {name: [p[a] for a in "xyz"] for name, p in locators.items()}


def normals(points: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    crosses = np.cross(*(points[triangles[:, k]] - points[triangles[:, 0]] for k in (1, 2)))
    sums = np.stack([np.bincount(triangles.ravel(), np.repeat(axis, 3), len(points)) for axis in crosses.T], 1)
    return sums / (np.linalg.norm(sums, axis=1, keepdims=True) + 1e-30)


def similarity(source: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    centred = source - source.mean(0)
    u, values, vt = np.linalg.svd(centred.T @ (target - target.mean(0)))
    signs = np.array([1, 1, np.sign(np.linalg.det(u @ vt))])
    matrix = (u * signs) @ vt * (values @ signs) / (centred ** 2).sum()
    return matrix, target.mean(0) - source.mean(0) @ matrix


def main(template_path: str, scan_path: str) -> None:
    rest, triangles, landmarks = read_mesh(Path(template_path))
    scan, scan_triangles, placed = read_mesh(Path(scan_path))
    start = time.perf_counter()
    names = [name for name in landmarks if name in placed]
    on_template, on_scan = (np.array([found[name] for name in names]) for found in (landmarks, placed))
    matrix, offset = similarity(on_scan, on_template)
    scan, goals = scan @ matrix + offset, on_scan @ matrix + offset
    scan_normals, tree, size = normals(scan, scan_triangles), cKDTree(scan), np.ptp(on_template, axis=0).max()

    edges = sparse.csr_matrix((np.ones(triangles.size), (triangles.ravel(), np.roll(triangles, 1, 1).ravel())))
    parts = connected_components(edges, directed=False)[1]
    skin = np.flatnonzero(parts == np.bincount(parts).argmax())
    edges = (edges + edges.T).sign()[skin][:, skin]
    laplacian = sparse.eye(len(skin)) - sparse.diags(1 / edges.sum(1).A1) @ edges
    bending, pulled, points = laplacian.T @ laplacian, cKDTree(rest[skin]).query(on_template)[1], rest.copy()

    for stiffness, reach in zip(np.geomspace(3000, 1, ROUNDS), np.geomspace(size / 5, size / 50, ROUNDS)):
        distances, nearest = tree.query(points[skin])
        facing = scan_normals[nearest]
        weights = (distances < reach) * ((normals(points, triangles)[skin] * facing).sum(1) > 0.5) * 1.0
        heights = ((scan[nearest] - points[skin]) * facing).sum(1, keepdims=True)
        wanted = points[skin] + heights * facing
        weights[pulled], wanted[pulled] = LOCATOR_WEIGHT, goals
        factor = splu((stiffness * bending + sparse.diags(weights + 1e-6)).tocsc())
        points[skin] = rest[skin] + factor.solve(weights[:, None] * (wanted - rest[skin]))
    print(json.dumps({"seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(*sys.argv[1:])
