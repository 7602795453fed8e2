"""Solves smooth.yaml with FEniCSx 0.5 on quadratic triangles, and writes a VTU file in text for each mesh.

    tipfield export smooth.yaml --to python --out smooth.py
    python fenicsx_solver.py 4 8 --mistake shear
    tipfield check-solution smooth.yaml smooth-4_p0_000000.vtu smooth-8_p0_000000.vtu --field u

The law is written here by hand, as in a researcher's own code. Only the loads come from tipfield.
"""

import argparse

import numpy as np
import smooth
import ufl
from dolfinx import fem, io, mesh, nls
from mpi4py import MPI

E, NU, BETA = 100.0, 0.3, 2.0
MAX_STEPS = 20
# The body force is interpolated by polynomials of this degree, which adds far less error than the elements have.
LOAD_DEGREE = 4


def solve(cells: int, mistake: str | None) -> None:
    square = mesh.create_unit_square(MPI.COMM_WORLD, cells, cells)
    space = fem.VectorFunctionSpace(square, ("Lagrange", 2))
    u, v = fem.Function(space, name="u"), ufl.TestFunction(space)

    force = fem.Function(fem.VectorFunctionSpace(square, ("Lagrange", LOAD_DEGREE)))
    force.interpolate(lambda x: np.array(smooth.body_force(x[0], x[1])))
    prescribed = fem.Function(space)
    prescribed.interpolate(lambda x: np.array(smooth.displacement(x[0], x[1])))
    facets = mesh.locate_entities_boundary(square, 1, lambda x: np.full(x.shape[1], True))
    condition = fem.dirichletbc(prescribed, fem.locate_dofs_topological(space, 1, facets))

    beta = BETA * (1.05 if mistake == "beta" else 1)
    shear_factor = 1 if mistake == "shear" else 2
    mu, lame = E / (2 * (1 + NU)), E * NU / ((1 + NU) * (1 - 2 * NU))
    strain = ufl.sym(ufl.grad(u))
    factors = ufl.as_matrix([[2, shear_factor], [shear_factor, 2]])
    hooke = mu * ufl.elem_mult(factors, strain) + lame * ufl.tr(strain) * ufl.Identity(2)
    stress = hooke / (1 + beta * ufl.tr(strain))
    dx = ufl.Measure("dx", metadata={"quadrature_degree": 6})
    residual = (ufl.inner(stress, ufl.grad(v)) - ufl.dot(force, v)) * dx

    solver = nls.petsc.NewtonSolver(MPI.COMM_WORLD, fem.petsc.NonlinearProblem(residual, u, [condition]))
    solver.rtol = 1e-12
    solver.max_it = 2 if mistake == "early" else MAX_STEPS
    solver.error_on_nonconvergence = mistake != "early"
    solver.solve(u)
    with io.VTKFile(MPI.COMM_WORLD, f"smooth-{cells}.pvd", "w") as file:
        file.write_function(u)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cells", type=int, nargs="+", help="the number of cells along a side, for each mesh")
    parser.add_argument("--mistake", choices=["beta", "shear", "early"])
    options = parser.parse_args()
    for cells in options.cells:
        solve(cells, options.mistake)


if __name__ == "__main__":
    main()
