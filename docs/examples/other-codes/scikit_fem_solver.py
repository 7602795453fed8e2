"""Solves smooth.yaml or slit.yaml with scikit-fem, and writes a compressed VTU file for each mesh.

    pip install scikit-fem meshio
    tipfield export smooth.yaml --to python --out smooth.py
    python scikit_fem_solver.py smooth 8 16 --mistake beta
    tipfield check-solution smooth.yaml smooth-8.vtu smooth-16.vtu

The law is written here by hand, as in a researcher's own code. Only the loads come from tipfield.
"""

import argparse
import importlib

import meshio
import numpy as np
import skfem
from numpy.typing import NDArray
from skfem.helpers import ddot, dot, eye, sym_grad, trace

Array = NDArray[np.float64]

E, NU, BETA = 100.0, 0.3, 2.0
TRACTION = np.array([0.1, 0.5])
MAX_STEPS = 20
EARLY_STEPS = {"smooth": 2, "slit": 1}
ELEMENTS = {
    "triangle": (skfem.MeshTri, skfem.ElementTriP1),
    "triangle6": (skfem.MeshTri, skfem.ElementTriP2),
    "quad": (skfem.MeshQuad, skfem.ElementQuad1),
    "quad9": (skfem.MeshQuad, skfem.ElementQuad2),
}


def square(options: argparse.Namespace, cells: int) -> skfem.Mesh:
    """The unit square. For the slit plate, the cells above the slit get their own copies of its nodes."""
    lines = np.linspace(0, 1, cells + 1)
    kind = ELEMENTS[options.element][0]
    mesh = kind.init_tensor(lines, lines)
    if options.case == "smooth":
        return mesh
    on_slit = np.flatnonzero((mesh.p[1] == 0.5) & (mesh.p[0] > 0.5))
    twin = np.arange(mesh.nvertices)
    twin[on_slit] = mesh.nvertices + np.arange(len(on_slit))
    is_above = mesh.p[1, mesh.t].mean(axis=0) > 0.5
    return kind(np.hstack([mesh.p, mesh.p[:, on_slit]]), np.where(is_above, twin[mesh.t], mesh.t))


def solve(options: argparse.Namespace, basis: skfem.Basis) -> Array:
    beta = BETA * (1.05 if options.mistake == "beta" else 1)
    shear_factor = 1 if options.mistake == "shear" else 2
    mu, lame = E / (2 * (1 + NU)), E * NU / ((1 + NU) * (1 - 2 * NU))

    def hooke(strain: Array) -> Array:
        factors = np.array([[2, shear_factor], [shear_factor, 2]])[:, :, None, None]
        return factors * mu * strain + lame * eye(trace(strain), 2)

    @skfem.LinearForm
    def internal_force(v: skfem.DiscreteField, w: dict) -> Array:
        strain = sym_grad(w["u"])
        return ddot(hooke(strain), sym_grad(v)) / (1 + beta * trace(strain))

    @skfem.BilinearForm
    def stiffness(du: skfem.DiscreteField, v: skfem.DiscreteField, w: dict) -> Array:
        strain, change = sym_grad(w["u"]), sym_grad(du)
        d = 1 + beta * trace(strain)
        return ddot(hooke(change) / d - beta * trace(change) * hooke(strain) / d**2, sym_grad(v))

    prescribed = basis.zeros()
    if options.case == "smooth":
        exact = importlib.import_module("smooth")
        load = skfem.LinearForm(lambda v, w: dot(np.array(exact.body_force(*w.x)), v)).assemble(basis)
        fixed = basis.get_dofs().all()
        for axis, unknowns in enumerate(basis.split_indices()):
            prescribed[unknowns] = exact.displacement(*basis.doflocs[:, unknowns])[axis]
    else:
        top = basis.boundary(lambda x: x[1] == 1, intorder=4)
        load = skfem.LinearForm(lambda v, _: dot(TRACTION[:, None, None], v)).assemble(top)
        fixed = basis.get_dofs(lambda x: x[1] == 0).all()

    u = basis.zeros()
    for _ in range(EARLY_STEPS[options.case] if options.mistake == "early" else MAX_STEPS):
        residual = load - internal_force.assemble(basis, u=u)
        step = skfem.solve(*skfem.condense(stiffness.assemble(basis, u=u), residual, x=prescribed - u, D=fixed))
        u += step
        if np.linalg.norm(step) < 1e-11 * np.linalg.norm(u):
            break
    return u


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case", choices=["smooth", "slit"])
    parser.add_argument("cells", type=int, nargs="+", help="the number of cells along a side, for each mesh")
    parser.add_argument("--element", choices=ELEMENTS, default="quad")
    parser.add_argument("--degree", type=int, default=3, help="the degree of the quadrature rule")
    parser.add_argument("--mistake", choices=["beta", "shear", "early"])
    options = parser.parse_args()
    for cells in options.cells:
        mesh, element = square(options, cells), ELEMENTS[options.element][1]()
        basis = skfem.Basis(mesh, skfem.ElementVector(element), intorder=options.degree)
        u = solve(options, basis)
        nodes = skfem.Basis(mesh, element)
        points = np.vstack([nodes.doflocs, np.zeros(nodes.N)]).T
        displacement = np.array([u[unknowns] for unknowns in basis.split_indices()]).T
        grid = meshio.Mesh(points, {options.element: nodes.element_dofs.T}, {"displacement": displacement})
        grid.write(f"{options.case}-{cells}.vtu")


if __name__ == "__main__":
    main()
