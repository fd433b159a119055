"""opencv-flow.py FOLDER RUNS: OpenCV's mean end-point error and best time on each pair of FOLDER, as JSON."""
import json
import sys
import time
from pathlib import Path

import cv2
import numpy as np

UNKNOWN_FLOW = 1e8


def score(method: "cv2.DenseOpticalFlow", pairs: list[Path], runs: int) -> dict[str, float]:
    errors, times = [], []
    for pair in pairs:
        first, second = (cv2.imread(str(pair / name), cv2.IMREAD_GRAYSCALE) for name in ("frame10.png", "frame11.png"))
        truth = cv2.readOpticalFlow(str(pair / "flow10.flo"))
        best = float("inf")
        for _ in range(runs):
            start = time.perf_counter()
            flow = method.calc(first, second, None)
            best = min(best, time.perf_counter() - start)
        known = np.abs(truth[..., 0]) < UNKNOWN_FLOW
        errors.append(np.linalg.norm(flow[known] - truth[known], axis=-1).mean())
        times.append(best)
    return {"error": float(np.mean(errors)), "seconds": float(np.mean(times))}


def main(folder: Path, runs: int) -> None:
    dis = cv2.DISOpticalFlow_create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    dis.setFinestScale(0)
    methods = {"deepflow": cv2.optflow.createOptFlow_DeepFlow(), "dis": dis}
    print(json.dumps({name: score(method, sorted(folder.iterdir()), runs) for name, method in methods.items()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
