"""sklearn-pca.py FILE COUNT RUNS: the best time and the quality of a randomized PCA of COUNT RGB images, as JSON."""
import json
import sys
import time
from pathlib import Path

import numpy as np
from sklearn.decomposition import PCA

COMPONENTS = 12


def main(path: Path, count: int, runs: int) -> None:
    images = np.fromfile(path, np.uint8).reshape(count, -1, 3).transpose(1, 0, 2).astype(np.float32, order="C")
    images -= images.mean(axis=1, keepdims=True)
    offsets = images.reshape(-1, 3 * count)
    best = float("inf")
    for _ in range(runs):
        start = time.perf_counter()
        pca = PCA(COMPONENTS, svd_solver="randomized", random_state=0)
        values = pca.fit_transform(offsets)
        best = min(best, time.perf_counter() - start)
    squared_error = np.mean((pca.inverse_transform(values[::13]) - offsets[::13]) ** 2, dtype=np.float64)
    print(json.dumps({"seconds": best, "decibels": 10 * np.log10(255**2 / squared_error)}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
