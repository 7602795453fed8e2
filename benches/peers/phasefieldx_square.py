"""The notched square in phasefieldx. Prints the force on the top at each step, and the time of the solve.

    python phasefieldx_square.py MESH.npz tension|shear

The mesh file has the arrays `points` and `cells`, with the corners of each quadrilateral in cyclic order.
"""
import os
import sys
import tempfile
import time
from dataclasses import dataclass

import basix.ufl
import dolfinx
import numpy as np
import ufl
from mpi4py import MPI
from phasefieldx.Boundary.boundary_conditions import bc_xy, bc_y
from phasefieldx.Element.Phase_Field_Fracture.Input import Input
from phasefieldx.Element.Phase_Field_Fracture.solver.solver_history import solve

STEPS = 150
# The settings of phasefieldx's own examples.
ALTERNATION = {"min_stagger_iter": 2, "max_stagger_iter": 500, "stagger_error_tol": 1e-8}


@dataclass
class Test:
    length: float
    degradation: str
    split: str
    # The axis along which the top moves.
    axis: int

    def displacement(self, step: float) -> float:
        return 1e-4 * step if self.axis == 0 or step <= 50 else 5e-3 + 1e-5 * (step - 50)


TESTS = {"tension": Test(0.015, "isotropic", "no", axis=1), "shear": Test(0.06, "anisotropic", "spectral", axis=0)}


def read_mesh(path: str) -> dolfinx.mesh.Mesh:
    arrays = np.load(path)
    element = ufl.Mesh(basix.ufl.element("Lagrange", "quadrilateral", 1, shape=(2,)))
    cells = arrays["cells"][:, [0, 1, 3, 2]].astype(np.int64)
    return dolfinx.mesh.create_mesh(MPI.COMM_WORLD, cells=cells, x=arrays["points"], e=element)


def main() -> None:
    mesh, test = read_mesh(sys.argv[1]), TESTS[sys.argv[2]]
    displacements = dolfinx.fem.functionspace(mesh, ("Lagrange", 1, (2,)))
    damage = dolfinx.fem.functionspace(mesh, ("Lagrange", 1))

    def facets(axis: int, level: float) -> np.ndarray:
        return dolfinx.mesh.locate_entities_boundary(mesh, 1, lambda x: np.isclose(x[axis], level))

    bottom = bc_xy(facets(1, 0), displacements, 1)
    if test.axis == 0:
        sides = [bc_y(facets(0, level), displacements, 1) for level in (0, 1)]
        conditions = [bc_xy(facets(1, 1), displacements, 1), bottom, *sides]
    else:
        conditions = [bc_y(facets(1, 1), displacements, 1), bottom]

    def move_top(_: list, step: float) -> tuple[float, float, float]:
        value = test.displacement(step)
        if test.axis == 0:
            conditions[0].g.value[0] = value
            return value, 0, 0
        conditions[0].g.value[...] = value
        return 0, value, 0

    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        data = Input(E=210.0, nu=0.3, Gc=0.0027, l=test.length, degradation=test.degradation, split_energy=test.split,
                     degradation_function="quadratic", irreversibility="miehe", k=0.0, save_solution_xdmf=False,
                     save_solution_vtu=False, results_folder_name="results")
        began = time.perf_counter()
        solve(data, mesh, STEPS + 0.5, displacements, damage, conditions, [], move_top, dt=1.0, **ALTERNATION)
        seconds = time.perf_counter() - began
        forces = np.abs(np.loadtxt("results/bc_u_0.reaction")[1:, 1 + test.axis])
        alternations = np.loadtxt("results/phasefieldx.conv")[:, 1].sum()
    print("forces", *forces)
    print(f"alternations {alternations:.0f}\nseconds {seconds}")


if __name__ == "__main__":
    main()
