"""Times tipfield and its peers in turn, checks that their answers agree, and prints the ratios, fastest peer first.

    fenicsx  apt-get install python3-dolfinx-real python3-dolfinx, and for Gmsh's meshes pip install numpy gmsh
    ngsolve  pip install ngsolve numpy gmsh meshio
    dealii   apt-get install libdeal.ii-dev libopenblas0-pthread cmake
    phasefieldx  conda install fenics-dolfinx scifem, pip install phasefieldx, and set PHASEFIELDX to that Python;
             this Python needs pip install numpy gmsh

The times of tipfield are for the whole process. The times of FEniCSx omit start-up, meshing and compiling, and those of
NGSolve omit Python's start-up. tipfield and FEniCSx run alternately several times, and their times are medians. The
slower peers run once.
"""
import argparse
import importlib.util
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = ROOT / "target" / "peers"
LARGE = HERE / "cases" / "large.yaml"
CUBE = HERE / "cases" / "cube.yaml"
PENNY = HERE / "cases" / "penny.yaml"
GRADED = HERE / "cases" / "graded.yaml"
STIFF = HERE / "cases" / "stiff.yaml"
INCLUSION = "  regions: {disc: {over: 0.01 - (x - 0.3)^2 - (y - 0.75)^2, parameters: {E: CONTRAST*E}}}\n"
PEERS = {"fenicsx": "FEniCSx", "ngsolve": "NGSolve", "dealii": "deal.II", "phasefieldx": "phasefieldx"}
# Debian's FEniCSx is installed for Debian's Python.
SYSTEM_PYTHON = "/usr/bin/python3"
NGSOLVE = [sys.executable, HERE / "ngsolve_plate.py"]
DEALII = [WORK / "dealii_plate"]
PHASEFIELDX = os.environ.get("PHASEFIELDX", sys.executable)
BETAS = ["-200", "-50", "0", "50", "200"]
LOADS = {2: ["0", "1e4", "roller"], 3: ["1e4", "0", "clamped"], 4: ["1e4", "1e4", "clamped"]}
AGREEMENT = 1e-6
# phasefieldx keeps its history field at the nodes, so its peak force differs more.
PEAK_AGREEMENT = 0.02
TRIANGLES = {1: "Gmsh's linear triangles", 2: "Gmsh's quadratic triangles"}
TETRAHEDRA = "Gmsh's quadratic tetrahedra"
# Gmsh's numbers for the triangle and the tetrahedron, by dimension.
GMSH_SIMPLEX = {2: 2, 3: 4}
GMSH_QUADRILATERAL = 3
TENFOLD_IN_PLANE = 10**0.5
TENFOLD_IN_SOLID = 10 ** (1 / 3)

Command = Sequence[str | Path]


@dataclass
class Process:
    output: str
    seconds: float
    gigabytes: float


@dataclass
class Result:
    # The largest T22 of each run, by case and then by rising beta.
    answers: list[float]
    seconds: float
    gigabytes: float


def measure(command: Command, **environment: str) -> Process:
    with tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True,
                                   env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **environment})
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        if status:
            errors.seek(0)
            sys.exit(f"failed: {' '.join(map(str, command))}\n{errors.read()}")
    return Process(output, seconds, usage.ru_maxrss * 1024 / 1e9)


def succeeds(command: Command) -> bool:
    return bool(shutil.which(command[0])) and subprocess.run(command, capture_output=True).returncode == 0


def is_installed(peer: str) -> bool:
    if peer == "fenicsx":
        return bool(shutil.which("mpirun")) and succeeds([SYSTEM_PYTHON, "-c", "import dolfinx"])
    if peer == "phasefieldx":
        return succeeds([PHASEFIELDX, "-c", "import phasefieldx"])
    if peer == "ngsolve":
        return importlib.util.find_spec("ngsolve") is not None
    return succeeds(["cmake", "-S", HERE, "-B", WORK]) and succeeds(["cmake", "--build", WORK])


def peer_result(process: Process) -> Result:
    """Parses a peer's output. If the peer prints its own time and memory, these replace the measured values."""
    def stated(name: str, otherwise: float) -> float:
        found = re.search(rf"^{name} (\S+)", process.output, re.M)
        return float(found[1]) if found else otherwise

    runs = re.findall(r"^beta (\S+) .*max_T22 (\S+)", process.output, re.M)
    answers = [float(answer) for _, answer in sorted(runs, key=lambda run: float(run[0]))]
    return Result(answers, stated("seconds", process.seconds), stated("gigabytes", process.gigabytes))


def in_sequence(program: Command, jobs: Sequence[Command]) -> Result:
    results = [peer_result(measure([*program, *job])) for job in jobs]
    return Result([answer for result in results for answer in result.answers],
                  sum(result.seconds for result in results), max(result.gigabytes for result in results))


def median(results: Sequence[Result]) -> Result:
    return Result(results[0].answers, statistics.median(result.seconds for result in results),
                  max(result.gigabytes for result in results))


def alternately(rounds: int, *codes: Callable[[], Result]) -> list[Result]:
    """The median result of each code. The codes run alternately, so that a busy machine slows them equally."""
    results = [[code() for code in codes] for _ in range(rounds)]
    return [median(own) for own in zip(*results)]


def fenicsx(body: Command, betas: Sequence[str]) -> Result:
    """Example 4, with a rank on each core."""
    mpirun = ["mpirun", "--use-hwthread-cpus", "-n", str(len(os.sched_getaffinity(0)))]
    if os.geteuid() == 0:
        mpirun.append("--allow-run-as-root")
    command = [*mpirun, SYSTEM_PYTHON, HERE / "fenicsx_block.py", *body, *betas]
    return peer_result(measure(command, OMP_NUM_THREADS="1"))


def variant(name: str, old: str, new: str, case: Path = LARGE) -> Path:
    (WORK / name).write_text(case.read_text().replace(old, new))
    return WORK / name


def example(number: int) -> Path:
    return ROOT / "cases" / "paper" / f"example-{number}.yaml"


@dataclass
class Comparison:
    tipfield: Path
    peers: list[str]
    # The number of cells per side in the large run.
    cells: int

    def ours(self, *cases: Path) -> Result:
        process = measure([self.tipfield, "run", *cases, "--no-report", "--json"])
        runs = [run for line in process.output.splitlines() for run in json.loads(line)["runs"]]
        return Result([run["extrema"]["T22"]["max"] for run in runs], process.seconds, process.gigabytes)

    def compare(self, task: str, cases: Sequence[Path], rounds: int, **theirs: Callable[[], Result]) -> None:
        chosen = [peer for peer in theirs if peer in self.peers]
        if not chosen:
            print(f"{task}: left out, since it needs {' or '.join(PEERS[peer] for peer in theirs)}")
            return
        repeated = [peer for peer in chosen if peer == "fenicsx"]
        own, *medians = alternately(rounds, lambda: self.ours(*cases), *(theirs[peer] for peer in repeated))
        others = {PEERS[peer]: medians[0] if peer in repeated else theirs[peer]() for peer in chosen}
        for peer, other in sorted(others.items(), key=lambda item: item[1].seconds):
            if not all(abs(a / b - 1) <= AGREEMENT for a, b in zip(own.answers, other.answers, strict=True)):
                sys.exit(f"{task}: the answers differ\n  tipfield {own.answers}\n  {peer} {other.answers}")
            print(f"{task}: {other.seconds / own.seconds:.1f} times {peer} ({own.seconds:.2f} s and "
                  f"{own.gigabytes:.2f} GB, against {other.seconds:.2f} s and {other.gigabytes:.2f} GB)", flush=True)

    def large_case(self, cells: int) -> Path:
        return variant(f"{cells}.yaml", "1024", str(cells))

    def example_4(self) -> None:
        jobs = [["128", *LOADS[4], *BETAS]]
        self.compare("Example 4, five betas", [example(4)], rounds=9,
                     fenicsx=lambda: fenicsx(["2", "128"], BETAS),
                     ngsolve=lambda: in_sequence(NGSOLVE, jobs), dealii=lambda: in_sequence(DEALII, jobs))

    def large(self) -> None:
        self.compare(f"large run, {self.cells} cells a side", [self.large_case(self.cells)], rounds=3,
                     fenicsx=lambda: fenicsx(["2", str(self.cells)], ["50"]),
                     ngsolve=lambda: in_sequence(NGSOLVE, [[str(self.cells), *LOADS[4], "50"]]))

    def sweep(self) -> None:
        jobs = [["128", *load, *BETAS] for load in LOADS.values()]
        self.compare("Examples 2 to 4", [example(number) for number in LOADS], rounds=5,
                     ngsolve=lambda: in_sequence(NGSOLVE, jobs), dealii=lambda: in_sequence(DEALII, jobs))

    def cube(self) -> None:
        self.compare("the cube", [CUBE], rounds=3, fenicsx=lambda: fenicsx(["3", "64"], ["50"]))

    def penny(self) -> None:
        case = on_tetrahedra()
        self.compare(TETRAHEDRA, [case], rounds=3, fenicsx=lambda: fenicsx([case.with_suffix(".npz"), "2"], ["50"]))

    def ratio(self, task: str, first: Path, second: Path) -> None:
        times = [result.seconds for result in alternately(5, lambda: self.ours(first), lambda: self.ours(second))]
        print(f"{task}: {times[1] / times[0]:.1f} times the time ({times[0]:.3f} s and {times[1]:.2f} s)", flush=True)

    def solid_scaling(self) -> None:
        self.ratio("the cube, 30 to 64 cells a side", variant("cube.yaml", "64", "30", CUBE), CUBE)
        self.ratio(f"{TETRAHEDRA}, 8 times the unknowns", on_tetrahedra(TENFOLD_IN_SOLID), on_tetrahedra())

    def scaling(self) -> None:
        small = 2 * round(self.cells / TENFOLD_IN_PLANE / 2)
        self.ratio(f"{small} to {self.cells} cells a side", self.large_case(small), self.large_case(self.cells))
        for order, name in TRIANGLES.items():
            self.ratio(f"{name}, 10 times the unknowns", on_triangles(order, TENFOLD_IN_PLANE), on_triangles(order))

    def gmsh(self) -> None:
        for order, name in TRIANGLES.items():
            case = on_triangles(order)
            peers = {"fenicsx": lambda: fenicsx([case.with_suffix(".npz"), str(order)], ["50"])}
            if order == 2:
                peers["ngsolve"] = lambda: in_sequence(NGSOLVE, [[case.with_suffix(".msh"), *LOADS[4], "50"]])
            self.compare(name, [case], rounds=5, **peers)
            cells = 500 // order
            grid = variant("grid.yaml", "[1024, 1024]}", f"[{cells}, {cells}], shape: triangle}}\n  order: {order}")
            self.ratio(f"a grid of as many, and then {name}", grid, case)

    def growth(self) -> None:
        task = "the notched square in tension"
        if "phasefieldx" not in self.peers:
            print(f"{task}: left out, since it needs phasefieldx")
            return
        make_mesh(WORK / "notched-square", "notched-square.geo", 2, 1, 2, GMSH_QUADRILATERAL)
        peer = measure([PHASEFIELDX, HERE / "phasefieldx_square.py", WORK / "notched-square.npz", "tension"],
                       OMP_NUM_THREADS="1", PATH=f"{Path(PHASEFIELDX).parent}{os.pathsep}{os.environ['PATH']}")
        peak = max(map(float, re.search(r"^forces (.*)", peer.output, re.M)[1].split()))
        seconds = peer_result(peer).seconds
        for setting, keys in [("by default", "residual: 0"), ("not accelerated", "residual: 0, acceleration: false")]:
            case = variant("notched-square.yaml", "residual: 0", keys, HERE / "cases" / "notched-square.yaml")
            process = measure([self.tipfield, "run", case, "--no-report", "--json"])
            run = json.loads(process.output)["runs"][0]
            own_peak = max(run["history"]["reactions.top.y"])
            if abs(own_peak / peak - 1) > PEAK_AGREEMENT:
                sys.exit(f"{task}: the peaks differ, {own_peak} against {peak}")
            print(f"{task}, {setting}: {seconds / process.seconds:.1f} times phasefieldx ({process.seconds:.1f} s "
                  f"against {seconds:.1f} s, {run['stepping']['alternations']} alternations, and a peak of "
                  f"{own_peak:.6f} against {peak:.6f})", flush=True)

    def verify(self) -> None:
        shutil.rmtree(WORK / "report", ignore_errors=True)
        plain = measure([self.tipfield, "verify", "--no-report"]).seconds
        whole = measure([self.tipfield, "verify", "--out", WORK / "report"]).seconds
        print(f"verify, with its report: {whole / plain:.2f} times the time ({plain:.1f} s and {whole:.1f} s)")

    def difficult(self) -> None:
        ungraded = variant("ungraded.yaml", "power: 3", "power: 1", GRADED)
        self.ratio("the plate at beta = 200, graded by 3", ungraded, GRADED)
        self.ratio("a graded strip with an end 1e9 times stiffer", variant("soft.yaml", "1e9*E", "E", STIFF), STIFF)
        for cells in (128, 512):
            plain = variant(f"plain-{cells}.yaml", "beta: 50", "beta: 0", self.large_case(cells))
            for contrast in ("1e3", "1e9"):
                stiff = variant("inclusion.yaml", "mesh:", INCLUSION.replace("CONTRAST", contrast) + "mesh:", plain)
                self.ratio(f"an inclusion {contrast} times stiffer, {cells} cells a side", plain, stiff)
            mixed = variant("mixed.yaml", "nu: 0.15, beta: 0}", "nu: 0.4999}\nsolver: {formulation: mixed}", plain)
            self.ratio(f"nu = 0.4999, mixed, {cells} cells a side", plain, mixed)
        self.ratio("64 cracks, and then 625", with_cracks(8), with_cracks(25))


def with_cracks(rows: int) -> Path:
    """A square array of cracks, with 16 by 16 cells for each."""
    cracks = [{"from": [i + 0.25, j + 0.5], "to": [i + 0.75, j + 0.5]} for i in range(rows) for j in range(rows)]
    case = {"material": {"law": "density-dependent", "parameters": {"E": 1e8, "nu": 0.15, "beta": 50}},
            "mesh": {"rectangle": {"size": [rows, rows], "cells": [16 * rows, 16 * rows]}, "cracks": cracks},
            "boundary": {"bottom": {"ux": 0, "uy": 0}, "top": {"traction": [0, 1e4]}}}
    path = WORK / f"cracks-{rows}.yaml"
    path.write_text(json.dumps(case))
    return path


def make_mesh(stem: Path, geometry: str, dim: int, order: int, size_factor: float, cell_type: int = 0) -> None:
    """Writes a Gmsh mesh, and beside it the corners of its cells as arrays, unless they are there already.

    The cells are simplices unless `cell_type` gives Gmsh's number for another kind.
    """
    if stem.with_suffix(".npz").exists():
        return
    import gmsh
    import numpy as np

    gmsh.initialize(["gmsh", "-v", "0"])
    gmsh.open(str(HERE / "cases" / geometry))
    gmsh.option.setNumber("Mesh.MeshSizeFactor", size_factor)
    gmsh.model.mesh.generate(dim)
    tags, points, _ = gmsh.model.mesh.getNodes()
    by_tag = np.argsort(tags)
    cell_tags, corners = gmsh.model.mesh.getElementsByType(cell_type or GMSH_SIMPLEX[dim])
    cells = np.searchsorted(tags[by_tag], corners)
    gmsh.model.mesh.setOrder(order)
    gmsh.write(str(stem.with_suffix(".msh")))
    gmsh.finalize()
    np.savez(stem, points=points.reshape(-1, 3)[by_tag, :dim], cells=cells.reshape(len(cell_tags), -1))


def on_triangles(order: int, coarsening: float = 1) -> Path:
    """The large case on Gmsh's triangles, with 500,000 unknowns unless coarsened."""
    stem = WORK / f"triangles-{order}-{coarsening:.0f}"
    make_mesh(stem, "slit-square.geo", 2, order, order * coarsening)
    return variant(f"{stem.name}.yaml", "rectangle: {size: [1, 1], cells: [1024, 1024]}", f"file: {stem.name}.msh")


def on_tetrahedra(coarsening: float = 1) -> Path:
    """The penny-shaped crack, with 500,000 unknowns unless coarsened."""
    stem = WORK / f"tetrahedra-{coarsening:.0f}"
    make_mesh(stem, "penny-cube.geo", 3, 2, coarsening)
    return variant(f"{stem.name}.yaml", "penny.msh", f"{stem.name}.msh", PENNY)


TASKS = {"example-4": Comparison.example_4, "large": Comparison.large, "sweep": Comparison.sweep,
         "scaling": Comparison.scaling, "gmsh": Comparison.gmsh, "cube": Comparison.cube, "penny": Comparison.penny,
         "solid-scaling": Comparison.solid_scaling, "difficult": Comparison.difficult, "verify": Comparison.verify,
         "growth": Comparison.growth}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tasks", nargs="*", metavar="TASK", help=f"any of {', '.join(TASKS)}; all if none is named")
    parser.add_argument("--peer", action="append", choices=PEERS, help="may be repeated; all that are installed if none")
    parser.add_argument("--cells", type=int, default=1024, help="cells a side in the large run (%(default)s)")
    parser.add_argument("--tipfield", type=Path, help="a binary to time, in place of a fresh release build")
    arguments = parser.parse_args()
    if unknown := set(arguments.tasks) - set(TASKS):
        parser.error(f"no such task: {', '.join(sorted(unknown))}")

    WORK.mkdir(parents=True, exist_ok=True)
    peers = []
    for peer in arguments.peer or PEERS:
        if is_installed(peer):
            peers.append(peer)
        elif arguments.peer:
            sys.exit(f"{PEERS[peer]} is not installed: --help says how to install it")
        else:
            print(f"{PEERS[peer]} is left out, since it is not installed")
    if arguments.tipfield is None:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    tipfield = (arguments.tipfield or ROOT / "target" / "release" / "tipfield").resolve()
    comparison = Comparison(tipfield, peers, arguments.cells)
    for task in arguments.tasks or TASKS:
        TASKS[task](comparison)


if __name__ == "__main__":
    main()
