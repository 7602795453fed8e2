"""Times tipfield and its peers in turn, checks that their answers agree, and prints the ratios.

    pip install ngsolve numpy gmsh meshio
    python benches/peers/compare.py [sweep] [large] [scaling] [gmsh] [verify]

deal.II joins the sweep where it is installed (Debian: libdeal.ii-dev libopenblas0-pthread cmake).
Our times are of the whole process, and the median of several. NGSolve's leave out Python's start-up.
"""
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = ROOT / "target" / "peers"
TIPFIELD = ROOT / "target" / "release" / "tipfield"
LARGE = HERE / "cases" / "large.yaml"
NGSOLVE = [sys.executable, HERE / "ngsolve_plate.py"]
EXAMPLE_4 = ["1e4", "1e4", "clamped"]


def measure(command):
    """The output, the seconds and the peak gigabytes of a command."""
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
                               env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return output, time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e9


def ours(*cases, repeats=5):
    """The largest T22 of each run, the seconds and the gigabytes."""
    outputs, seconds, memory = zip(*(measure([TIPFIELD, "run", *cases, "--no-report", "--json"]) for _ in range(repeats)))
    answers = [run["extrema"]["T22"]["max"] for line in outputs[0].splitlines() for run in json.loads(line)["runs"]]
    return answers, statistics.median(seconds), max(memory)


def theirs(program, *jobs):
    outputs, seconds, memory = zip(*(measure([*program, *job]) for job in jobs))
    text = "".join(outputs)
    own_clock = [float(value) for value in re.findall(r"^seconds (\S+)", text, re.M)]
    return [float(value) for value in re.findall(r"max_T22 (\S+)", text)], sum(own_clock or seconds), max(memory)


def compare(work, peer, own, other):
    if any(abs(a / b - 1) > 1e-6 for a, b in zip(own[0], other[0], strict=True)):
        sys.exit(f"{work}: the answers differ\n  tipfield {own[0]}\n  {peer} {other[0]}")
    print(f"{work}: {other[1] / own[1]:.1f} times {peer} "
          f"({own[1]:.2f} s and {own[2]:.2f} GB, against {other[1]:.1f} s and {other[2]:.2f} GB)", flush=True)


def variant(name, old, new):
    (WORK / name).write_text(LARGE.read_text().replace(old, new))
    return WORK / name


def builds_dealii():
    steps = [["cmake", "-S", HERE, "-B", WORK], ["cmake", "--build", WORK]]
    return shutil.which("cmake") and all(subprocess.run(step, capture_output=True).returncode == 0 for step in steps)


def sweep():
    loads = [["0", "1e4", "roller"], ["1e4", "0", "clamped"], EXAMPLE_4]
    jobs = [["128", *load, "-200", "-50", "0", "50", "200"] for load in loads]
    own = ours(*(ROOT / "cases" / "paper" / f"example-{k}.yaml" for k in (2, 3, 4)))
    compare("sweep", "NGSolve", own, theirs(NGSOLVE, *jobs))
    if builds_dealii():
        compare("sweep", "deal.II", own, theirs([WORK / "dealii_plate"], *jobs))
    else:
        print("sweep: deal.II is left out, since it does not build here")


def large():
    compare("large run", "NGSolve", ours(LARGE, repeats=3), theirs(NGSOLVE, ["1024", *EXAMPLE_4, "50"]))


def scaling():
    small, big = ours(variant("256.yaml", "1024", "256"))[1], ours(LARGE, repeats=3)[1]
    print(f"256 to 1024 cells a side: {big / small:.1f} times the time ({small:.3f} s and {big:.2f} s)")


def gmsh():
    import gmsh as mesher

    mesh = WORK / "slit-square.msh"
    if not mesh.exists():
        mesher.initialize(["gmsh", "-v", "0"])
        mesher.open(str(HERE / "cases" / "slit-square.geo"))
        mesher.model.mesh.generate(2)
        mesher.write(str(mesh))
        mesher.finalize()
    case = variant("gmsh.yaml", "rectangle: {size: [1, 1], cells: [1024, 1024]}", f"file: {mesh.name}")
    compare("quadratic triangles", "NGSolve", ours(case, repeats=3), theirs(NGSOLVE, [mesh, *EXAMPLE_4, "50"]))


def verify():
    print(f"verify, with its report: {measure([TIPFIELD, 'verify', '--out', WORK / 'report'])[1]:.1f} s")


if __name__ == "__main__":
    works = {work.__name__: work for work in (sweep, large, scaling, gmsh, verify)}
    if not set(sys.argv[1:]) <= set(works):
        sys.exit(__doc__)
    WORK.mkdir(parents=True, exist_ok=True)
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    for name in sys.argv[1:] or works:
        works[name]()
