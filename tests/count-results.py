#!/usr/bin/env python3
"""Count the test cases in Meson's JSON logs, and fail unless some passed and none failed."""
import json
import sys
from collections import Counter
from pathlib import Path


def count_program(output: str, result: str) -> Counter[str]:
    """A program that crashed, leaked or timed out has failed, even if each case that it reported passed."""
    counts: Counter[str] = Counter()
    for line in output.splitlines():
        if line.startswith("ok "):
            counts["skipped" if "# SKIP" in line else "passed"] += 1
        elif line.startswith("not ok "):
            counts["failed"] += 1
    if result not in ("OK", "SKIP"):
        counts["failed"] = max(counts["failed"], 1)
    return counts


def main(logs: list[Path]) -> int:
    total: Counter[str] = Counter()
    for log in logs:
        if not log.exists():  # the build failed
            total["failed"] += 1
            continue
        for line in log.read_text().splitlines():
            program = json.loads(line)
            total += count_program(program.get("stdout") or "", program["result"])
    if total["skipped"]:
        print(f"Skipped: {total['skipped']}")
    print(f"{total['passed']} passed, {total['failed']} failed")
    return 0 if total["passed"] and not total["failed"] else 1


if __name__ == "__main__":
    sys.exit(main([Path(argument) for argument in sys.argv[1:]]))
