"""The slit plate on NGSolve, tuned: one Cholesky factor preconditions inexact Newton-GMRES.

Usage: python ngsolve_plate.py CELLS TX TY roller|clamped BETA...   Prints one line per beta.
In place of CELLS, a Gmsh file of the slit square is solved with quadratic triangles.
The last line is the time from mesh to results, without Python's start-up and imports.
"""
import sys
import time

import meshio
import netgen.meshing as ng
import numpy as np
from ngsolve import (CF, QUAD, TRIG, BilinearForm, Grad, GridFunction, Id, InnerProduct, Integrate,
                     IntegrationRule, LinearForm, Mesh, Parameter, Projector, Sym, TaskManager, Trace,
                     VectorH1, ds, dx)
from ngsolve.krylovspace import GMRes

E, NU = 100e6, 0.15
LAMBDA, MU = E * NU / ((1 + NU) * (1 - 2 * NU)), E / (2 * (1 + NU))


def slit_square(n: int) -> Mesh:
    ids = np.arange((n + 1) ** 2).reshape(n + 1, n + 1)
    points = np.stack([ids % (n + 1) / n, ids // (n + 1) / n, 0.0 * ids], -1).reshape(-1, 3)
    slit = ids[n // 2, n // 2 + 1:]
    above = ids.copy()
    above[n // 2, n // 2 + 1:] = ids.size + np.arange(slit.size)
    quads = np.stack([above[:-1, :-1], above[:-1, 1:], ids[1:, 1:], ids[1:, :-1]], -1).reshape(-1, 4)
    mesh = ng.Mesh(dim=2)
    mesh.AddPoints(np.vstack([points, points[slit]]))
    mesh.AddElements(dim=2, index=mesh.AddRegion("plate", dim=2), data=quads.astype(np.int32), base=0)
    for name, row in (("bottom", ids[0]), ("top", ids[-1])):
        edges = np.stack([row[:-1], row[1:]], -1).astype(np.int32)
        mesh.AddElements(dim=1, index=mesh.AddRegion(name, dim=1), data=edges, base=0)
    return Mesh(mesh)


def gmsh_square(path: str) -> Mesh:
    """The file's straight-sided triangles, with the corners behind the tip doubled."""
    file = meshio.read(path, "gmsh")
    used, triangles = np.unique(file.cells_dict["triangle6"][:, :3], return_inverse=True)
    points, triangles = file.points[used], triangles.reshape(-1, 3)
    slit = np.flatnonzero((abs(points[:, 1] - 0.5) < 1e-9) & (points[:, 0] > 0.5 + 1e-9))
    twin = np.arange(len(points))
    twin[slit] = len(points) + np.arange(slit.size)
    above = points[triangles, 1].mean(1) > 0.5
    triangles[above] = twin[triangles[above]]
    mesh = ng.Mesh(dim=2)
    mesh.AddPoints(np.vstack([points, points[slit]]))
    mesh.AddElements(dim=2, index=mesh.AddRegion("plate", dim=2), data=triangles.astype(np.int32), base=0)
    for name, y in (("bottom", 0), ("top", 1)):
        row = np.flatnonzero(points[:, 1] == y)
        row = row[np.argsort(points[row, 0])]
        edges = np.stack([row[:-1], row[1:]], -1).astype(np.int32)
        mesh.AddElements(dim=1, index=mesh.AddRegion(name, dim=1), data=edges, base=0)
    return Mesh(mesh)


def main(source: str, traction: tuple[float, float], roller: bool, betas: list[float]) -> None:
    mesh, order = (slit_square(int(source)), 1) if source.isdigit() else (gmsh_square(source), 2)
    areas = float(source) ** -2 if order == 1 else Integrate(CF(1), mesh, order=0, element_wise=True).NumPy().copy()
    space = VectorH1(mesh, order=order, dirichlety="bottom", dirichletx="" if roller else "bottom")
    free = space.FreeDofs()
    free.Clear(0)
    keep = Projector(free, True)
    u, v = space.TnT()
    beta, field = Parameter(0), GridFunction(space)
    gauss = dx(intrules={QUAD: IntegrationRule(QUAD, 5), TRIG: IntegrationRule(TRIG, 4)})

    def hooke(e: CF) -> CF:
        return 2 * MU * e + LAMBDA * Trace(e) * Id(2)

    eu, ev, e = Sym(Grad(u)), Sym(Grad(v)), Sym(Grad(field))
    d = 1 + beta * Trace(e)
    stress = hooke(e) / d
    tangent = BilinearForm(InnerProduct((hooke(eu) - beta * Trace(eu) * stress) / d, ev).Compile() * gauss)
    internal = LinearForm(InnerProduct(stress, ev).Compile() * gauss)
    load = LinearForm(CF(traction) * v * ds("top")).Assemble().vec
    stiffness = BilinearForm(InnerProduct(hooke(eu), ev).Compile() * dx, symmetric=True).Assemble()
    factor = stiffness.mat.Inverse(free, inverse="sparsecholesky")
    linear = (factor * load).Evaluate()
    scale = (keep * load).Evaluate().Norm()
    rhs = load.CreateVector()

    def residual() -> float:
        rhs.data = keep * (load - internal.Assemble().vec)
        return rhs.Norm()

    def cell_means(f: CF) -> np.ndarray:
        return Integrate(f.Compile(), mesh, order=6 - order, element_wise=True).NumPy() / areas

    field.vec.data = linear
    volume_change = cell_means(Trace(e))
    for value in betas:
        beta.Set(value)
        # Start far from the pole at 1 + beta tr(eps) = 0.
        field.vec.data = min(1.0, 0.5 / max(1e-30, (-value * volume_change).max())) * linear
        steps, norm = 0, residual()
        while norm > 1e-8 * scale:
            steps += 1
            if steps > 50:
                sys.exit(f"beta {value:g}: no convergence")
            step = GMRes(tangent.Assemble().mat, rhs, pre=factor, reltol=1e-3, maxsteps=200, printrates=False)
            field.vec.data += step
            before, alpha = norm, 1.0
            while (norm := residual()) >= before and alpha > 1e-3:
                alpha /= 2
                field.vec.data -= alpha * step
        print(f"beta {value:g} steps {steps} max_T22 {cell_means(stress[1, 1]).max():.7g}")


if __name__ == "__main__":
    began = time.perf_counter()
    with TaskManager():
        main(sys.argv[1], (float(sys.argv[2]), float(sys.argv[3])), sys.argv[4] == "roller",
             [float(b) for b in sys.argv[5:]])
    print(f"seconds {time.perf_counter() - began:.3f}")
