#!/usr/bin/env python3
"""Run clang-tidy over every C file of a build: tests/tidy.py BUILD FOLDER...

Nearly all of clang-tidy's time goes into GLib's and GTK's headers. So files that are compiled alike, and whose private
names do not clash, are checked together as one. If a batch has any finding, its halves are checked apart, down to single
files: only what a file has on its own is reported.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

MOST_FILES = 16
ROOT = Path(__file__).resolve().parent.parent

MACRO = re.compile(r"^#define (\w+)", re.M)
PRIVATE_NAME = re.compile(r"^static [^=(\[{;]*?(\w+)\s*[=(\[;]|^} \*?(\w+)|^(?:typedef )?struct (\w+) {", re.M)
ENUMERATION = re.compile(r"^(?:typedef )?enum[^{]*{([^}]*)}", re.M)


@dataclass
class Batch:
    flags: list[str]
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def flags_of(command: str) -> list[str]:
    """Without what belongs to one file or one program, and without GCC's precompiled headers."""
    command = re.sub(r" -fpch-preprocess| -include \S+-pch\.h| -I\S+\.p\b| -MD .*", "", command)
    return [word for word in shlex.split(command) if word.startswith("-")]


def private_names(path: Path) -> set[str]:
    text = path.read_text()
    names = {name for match in PRIVATE_NAME.findall(text) for name in match if name}
    return names.union(*(re.findall(r"\b[A-Z][A-Z0-9_]+\b", body) for body in ENUMERATION.findall(text)))


def make_batches(build: Path, folders: list[str]) -> list[Batch]:
    entries = json.loads((build / "compile_commands.json").read_text())
    commands = {(build / entry["file"]).resolve(): entry["command"] for entry in reversed(entries)}
    batches: list[Batch] = []
    for path in sorted(path for folder in folders for path in (ROOT / folder).rglob("*.c")):
        # A file that this build leaves out is taken to be compiled like its nearest neighbour.
        nearest = path if path in commands else max(commands, key=lambda other: len(os.path.commonpath([other, path])))
        flags, names = flags_of(commands[nearest]), private_names(path)
        fitting = (b for b in batches if b.flags == flags and len(b.files) < MOST_FILES and not b.names & names)
        batch = next(fitting, None)
        if batch is None:
            batch = Batch(flags)
            batches.append(batch)
        batch.files.append(path)
        batch.names |= names
    return batches


def joined(files: list[Path], build: Path) -> str:
    lines = []
    for number, path in enumerate(files):
        lines.append(f"#define main main_{number}")
        lines.append(f'#include "{os.path.relpath(path, build.parent)}" // NOLINT(bugprone-suspicious-include)')
        lines += [f"#undef {name}" for name in ["main", *MACRO.findall(path.read_text())]]
    return "\n".join(lines) + "\n"


def check(files: list[Path], flags: list[str], build: Path) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".c", dir=build) as batch:
        batch.write(joined(files, build))
        batch.flush()
        result = subprocess.run(
            ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", batch.name if len(files) > 1 else files[0],
             "--", *flags, "-Wno-everything"],
            cwd=build, capture_output=True, text=True, check=False)
    if result.returncode == 0:
        return ""
    if len(files) == 1:
        return result.stdout or result.stderr
    half = len(files) // 2
    return check(files[:half], flags, build) + check(files[half:], flags, build)


def main(build: Path, folders: list[str]) -> int:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        findings = "".join(pool.map(lambda batch: check(batch.files, batch.flags, build), make_batches(build, folders)))
    print(findings, end="")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
