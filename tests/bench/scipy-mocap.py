"""scipy-mocap.py SHOOT: the frames a second of SciPy's bounded least squares on the shoot's take, as JSON.

Each frame alternates a rigid fit and a solve, starting from the weights of the frame before.
"""
import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import lsq_linear

ROUNDS = 2
HEADER_ROWS = 6


def lay_on(points: np.ndarray, target: np.ndarray) -> np.ndarray:
    centred = points - points.mean(0)
    u, _, vt = np.linalg.svd(centred.T @ (target - target.mean(0)))
    return centred @ (u * [1, 1, np.linalg.det(u @ vt)]) @ vt + target.mean(0)


def main(shoot: Path) -> None:
    truth = np.load(shoot / "truth" / "truth.npz")
    rest = truth["neutral"][truth["marker_vertices"]].astype(float)
    motion = truth["shapes"][:, truth["marker_vertices"]].astype(float).transpose(1, 2, 0)
    rows = np.genfromtxt(shoot / "take.trc", delimiter="\t", skip_header=HEADER_ROWS, usecols=range(2, 2 + rest.size))
    weights, misses = np.zeros(motion.shape[2]), []
    start = time.perf_counter()
    for frame in rows.reshape(len(rows), -1, 3):
        seen = ~np.isnan(frame[:, 0])
        for _ in range(ROUNDS):
            offsets = lay_on(frame[seen], rest[seen] + motion[seen] @ weights) - rest[seen]
            weights = lsq_linear(motion[seen].reshape(-1, len(weights)), offsets.ravel(), (0, 1), "bvls").x
        misses.append(np.linalg.norm(motion[seen] @ weights - offsets, axis=1).mean())
    print(json.dumps({"frames_a_second": len(rows) / (time.perf_counter() - start), "marker_error_mm": np.mean(misses)}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
