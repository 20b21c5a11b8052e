#!/usr/bin/python3
"""Runs the Go benchmarks beside baseline.py, one thread each, and prints a Markdown table.

    docs/bench/compare.py [TASK ...]      from the root of the module

Each side reports its fastest run. Needs Debian's python3-scipy and libopenblas0-pthread.
"""
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

import scipy.io
import scipy.linalg

# The baseline's name for a task, and the package and name of our benchmark.
BENCHMARKS = {
    "matmul": ("linalg", "Mul"),
    "hermitian": ("eig", "Hermitian"),
    "smallest": ("eig", "Smallest"),
    "eigvals": ("eig", "Values"),
    "abscissa": ("pseudospectra", "Abscissa"),
    "radius": ("pseudospectra", "Radius"),
    "grid": ("pseudospectra", "Grid"),
}
GALLERY_NAMES = {"grcar": "grcar", "real": "random", "complex": "random-complex"}


def our_seconds(task: str, tags: str) -> dict[str, float]:
    """The time for each input of a task, such as grcar200."""
    package, name = BENCHMARKS[task]
    output = subprocess.check_output(["go", "test", f"./{package}", f"-tags={tags}", "-run=^$", f"-bench=^Benchmark{name}$",
                                      "-cpu=1", "-benchtime=20ms", "-count=7"], text=True)
    fastest: dict[str, float] = {}
    for label, nanoseconds in re.findall(r"^Benchmark\w+/(\w+)\s+\d+\s+([\d.]+) ns/op", output, re.MULTILINE):
        fastest[label] = min(fastest.get(label, float("inf")), float(nanoseconds) / 1e9)
    return fastest


def baseline_seconds(task: str, label: str, path: Path) -> float:
    """The baseline's time on the benchmark's matrix."""
    kind = label.rstrip("0123456789")
    subprocess.check_call(["go", "run", "./pseudospectra/cmd/psa", "gallery", GALLERY_NAMES[kind], label[len(kind):], "-o", path])
    if kind != "grcar":
        a = scipy.io.mmread(path)
        scipy.io.mmwrite(path, a * len(a) ** 0.5 / scipy.linalg.norm(a), precision=17)
    # Without other OPENBLAS_ settings, OpenBLAS picks its best kernels for the processor.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    output = subprocess.check_output([sys.executable, Path(__file__).with_name("baseline.py"), task, path],
                                     env=environment | {"OPENBLAS_NUM_THREADS": "1"})
    return float(json.loads(output)["seconds"])


def main(tasks: list[str]) -> None:
    print("| Task | Input | Baseline, ms | Ours, ms | Ratio | Go only, ms | Ratio |\n|---|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for task in tasks:
            ours, plain = our_seconds(task, ""), our_seconds(task, "purego")
            peer = {label: baseline_seconds(task, label, Path(scratch, "a.mtx")) for label in ours}
            for label, seconds in peer.items():
                cells = " | ".join(f"{side[label] * 1e3:.4g} | {seconds / side[label]:.2f}" for side in (ours, plain))
                print(f"| {task} | {label} | {seconds * 1e3:.4g} | {cells} |")
            means = [geometric_mean(peer[label] / side[label] for label in peer) for side in (ours, plain)]
            print(f"| **{task}** | geometric mean | | | **{means[0]:.2f}** | | **{means[1]:.2f}** |", flush=True)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"unknown tasks {sorted(unknown)}; choose from {list(BENCHMARKS)}")
    main(sys.argv[1:] or list(BENCHMARKS))
