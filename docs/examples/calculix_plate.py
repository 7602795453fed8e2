"""A slit plate solved by CalculiX with a law that tipfield exported as a UMAT.

    tipfield export LAW --to umat > ccx_2.20/src/umat.f     # in the source of CalculiX, which is then built
    python docs/examples/calculix_plate.py CCX LAW E=1e8 nu=0.15 beta=200

Give all of the law's parameters, in its order. The script solves the paper's Example 2 on a coarser mesh with both
codes, and fails unless they agree. It runs `tipfield` from the path.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

CELLS = 16
TRACTION = 1e4
# CalculiX prints seven digits.
TOLERANCE = 2e-6


def node(i: int, j: int, is_above: bool = False) -> int:
    """The number of a node. The nodes on the slit are duplicated for the cells above it."""
    is_twin = is_above and 2 * j == CELLS and 2 * i > CELLS
    return 1 + i + (CELLS + 1) * (CELLS + 1 if is_twin else j)


def deck(parameters: list[float]) -> str:
    lines = ["*NODE"]
    for j in range(CELLS + 1):
        for i in range(CELLS + 1):
            lines += [f"{number}, {i / CELLS}, {j / CELLS}" for number in {node(i, j), node(i, j, True)}]
    lines.append("*ELEMENT, TYPE=CPE4, ELSET=PLATE")
    for j in range(CELLS):
        for i in range(CELLS):
            corners = [node(i, j, True), node(i + 1, j, True), node(i + 1, j + 1), node(i, j + 1)]
            lines.append(", ".join(map(str, [1 + i + CELLS * j, *corners])))
    # CalculiX calls a UMAT for a material whose name begins with ABAQUS. The constants are followed by a temperature.
    lines += ["*MATERIAL, NAME=ABAQUS_LAW", f"*USER MATERIAL, CONSTANTS={len(parameters)}"]
    constants = [*parameters, 0.0]
    lines += [", ".join(f"{value:.12e}" for value in constants[k : k + 8]) for k in range(0, len(constants), 8)]
    lines += ["*SOLID SECTION, ELSET=PLATE, MATERIAL=ABAQUS_LAW", "1.", "*NSET, NSET=CORNER", str(node(0, CELLS))]
    lines += ["*BOUNDARY", f"{node(0, 0)}, 1", *(f"{node(i, 0)}, 2" for i in range(CELLS + 1))]
    # CalculiX uses the symmetric part of the tangent, and so needs more iterations than it allows by default.
    lines += ["*STEP", "*CONTROLS, PARAMETERS=FIELD", "1e-8, 1e-8, , , 1e-8"]
    lines += ["*CONTROLS, PARAMETERS=TIME INCREMENTATION", "50, 50, 50, 100, 50", "0.25", "*STATIC", "*CLOAD"]
    for i in range(CELLS + 1):
        lines.append(f"{node(i, CELLS)}, 2, {TRACTION / CELLS / (2 if i in (0, CELLS) else 1)}")
    return "\n".join([*lines, "*NODE PRINT, NSET=CORNER", "U", "*END STEP", ""])


def case(law: str, parameters: dict[str, float]) -> str:
    crack = {"from": [1, 0.5], "to": [0.5, 0.5]}
    return json.dumps(
        {
            "material": {"law": law, "parameters": parameters},
            "mesh": {"rectangle": {"size": [1, 1], "cells": [CELLS, CELLS]}, "cracks": [crack]},
            "boundary": {"bottom": {"uy": 0}, "top": {"traction": [0, TRACTION]}},
            "solver": {"gauss": 2},
            "probes": {"corner": [0, 1]},
        }
    )


def main() -> None:
    ccx, law, *assignments = sys.argv[1:]
    parameters = {name: float(value) for name, value in (text.split("=") for text in assignments)}
    law = str(Path(law).resolve()) if Path(law).is_file() else law
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "plate.inp").write_text(deck(list(parameters.values())))
        subprocess.run([Path(ccx).resolve(), "plate"], check=True, cwd=folder, capture_output=True)
        found = float((folder / "plate.dat").read_text().split()[-2])
        (folder / "plate.yaml").write_text(case(law, parameters))
        command = ["tipfield", "run", folder / "plate.yaml", "--json", "--no-report"]
        results = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    ours = results["runs"][0]["probes"]["corner"]["uy"]
    print(f"uy at (0, 1): CalculiX {found:.6e}, tipfield {ours:.6e}")
    sys.exit(int(abs(found / ours - 1) > TOLERANCE))


if __name__ == "__main__":
    main()
