"""The slit plate or block on FEniCSx: PETSc's algebraic multigrid, built once, preconditions inexact Newton-GMRES.

Usage: mpirun -n 2 python3 fenicsx_block.py 2|3 CELLS BETA...
       mpirun -n 2 python3 fenicsx_block.py MESH.npz ORDER BETA...
The unit square or cube is clamped below, pulled by (1e4, 1e4, 0) above, and slit right through as in Example 4.
A file holds the `points` and `cells` of a square in triangles, which is still to be slit.
The last line is the time from the mesh in hand to the results. Meshing and compiling the forms are left out.
The line before it is the sum of the ranks' peak memory.
"""
import resource
import sys
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

E, NU = 100e6, 0.15
LAMBDA, MU = E * NU / ((1 + NU) * (1 - 2 * NU)), E / (2 * (1 + NU))
WORLD = MPI.COMM_WORLD


def slit(dim: int, n: int) -> mesh.Mesh:
    points, cells = np.zeros((0, dim)), np.zeros((0, 2**dim), np.int64)
    if WORLD.rank == 0:
        grid = np.indices((n + 1,) * dim).reshape(dim, -1).T
        ids = np.arange(len(grid)).reshape((n + 1,) * dim)
        corner = lambda bits: ids[tuple(slice(b, n + b) for b in bits[::-1])].ravel()
        cells = np.stack([corner(bits) for bits in np.ndindex((2,) * dim)], -1)
        behind = np.flatnonzero((grid[:, 1] == n // 2) & (grid[:, 0] > n // 2))
        twin = np.arange(len(grid))
        twin[behind] = len(grid) + np.arange(len(behind))
        above = grid[cells[:, 0], 1] >= n // 2
        cells[above] = twin[cells[above]]
        points = np.vstack([grid, grid[behind]]) / n
    shape = ufl.Cell("quadrilateral" if dim == 2 else "hexahedron")
    return mesh.create_mesh(WORLD, cells, points, ufl.Mesh(ufl.VectorElement("Lagrange", shape, 1)))


def slit_triangles(file: str) -> mesh.Mesh:
    points, cells = np.zeros((0, 2)), np.zeros((0, 3), np.int64)
    if WORLD.rank == 0:
        whole = np.load(file)
        points, cells = whole["points"], whole["cells"]
        behind = np.flatnonzero(np.isclose(points[:, 1], 0.5, rtol=0) & (points[:, 0] > 0.5 + 1e-9))
        twin = np.arange(len(points))
        twin[behind] = len(points) + np.arange(len(behind))
        above = points[cells, 1].mean(axis=1) > 0.5
        cells[above] = twin[cells[above]]
        points = np.vstack([points, points[behind]])
    return mesh.create_mesh(WORLD, cells, points, ufl.Mesh(ufl.VectorElement("Lagrange", ufl.triangle, 1)))


def rigid_motions(space: fem.FunctionSpace, dim: int) -> PETSc.NullSpace:
    unit = np.eye(3)
    motions = [lambda x, i=i: np.outer(unit[i], 1 + 0 * x[0]) for i in range(dim)]
    motions += [lambda x, i=i: np.cross(unit[i], x.T).T for i in ([2] if dim == 2 else range(3))]
    basis: list[PETSc.Vec] = []
    for motion in motions:
        field = fem.Function(space)
        field.interpolate(lambda x: motion(x)[:dim].copy())
        vector = field.vector.copy()
        for earlier in basis:
            vector.axpy(-vector.dot(earlier), earlier)
        vector.normalize()
        basis.append(vector)
    return PETSc.NullSpace().create(vectors=basis)


def main(body: mesh.Mesh, order: int, quadrature_degree: int, betas: list[float]) -> None:
    dim = body.topology.dim
    space = fem.VectorFunctionSpace(body, ("Lagrange", order))
    level = lambda y: np.sort(mesh.locate_entities_boundary(body, dim - 1, lambda x: np.isclose(x[1], y)))
    clamp = [fem.dirichletbc(np.zeros(dim), fem.locate_dofs_topological(space, dim - 1, level(0)), space)]
    top = ufl.Measure("ds", body, subdomain_data=mesh.meshtags(body, dim - 1, level(1), 1))(1)
    dx = ufl.dx(metadata={"quadrature_degree": quadrature_degree})
    u, v, cell = fem.Function(space), ufl.TestFunction(space), ufl.TestFunction(fem.FunctionSpace(body, ("DG", 0)))
    e, beta = ufl.sym(ufl.grad(u)), fem.Constant(body, 0.0)
    stress = (2 * MU * e + LAMBDA * ufl.tr(e) * ufl.Identity(dim)) / (1 + beta * ufl.tr(e))
    weak = ufl.inner(stress, ufl.grad(v)) * dx - 1e4 * (v[0] + v[1]) * top
    fast = {"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"]}
    forms = (weak, ufl.derivative(weak, u), stress[1, 1] * cell * dx, cell * dx)
    residual, tangent, integrals, measure = (fem.form(f, jit_params=fast) for f in forms)
    volumes = petsc.assemble_vector(measure)

    WORLD.barrier()
    began = time.perf_counter()
    matrix, rhs = petsc.create_matrix(tangent), petsc.create_vector(residual)
    matrix.setNearNullSpace(rigid_motions(space, dim))
    options = PETSc.Options()
    options.insertString("-ksp_type gmres -ksp_pc_side right -ksp_gmres_restart 60 -pc_type gamg -ksp_reuse_preconditioner "
                         "-pc_gamg_coarse_eq_limit 1000 -mg_levels_ksp_type chebyshev -mg_levels_pc_type jacobi")
    solver = PETSc.KSP().create(WORLD)
    solver.setFromOptions()
    solver.setOperators(matrix)

    def norm() -> float:
        with rhs.localForm() as local:
            local.set(0)
        petsc.assemble_vector(rhs, residual)
        rhs.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        petsc.set_bc(rhs, clamp)
        return rhs.norm()

    step, load, start = rhs.copy(), norm(), u.x.array.copy()
    for beta.value in sorted(betas, key=abs):
        # There is no guard against the pole, so a large beta starts well short of it.
        steps, u.x.array[:] = 0, start * (1 if abs(beta.value) < 100 else 0.7)
        while norm() > 1e-8 * load:
            if (steps := steps + 1) > 50:
                sys.exit("no convergence")
            matrix.zeroEntries()
            petsc.assemble_matrix(matrix, tangent, clamp, diagonal=E)
            matrix.assemble()
            solver.setTolerances(rtol=1e-3, atol=3e-9 * load)
            solver.solve(rhs, step)
            petsc.set_bc(step, clamp)
            u.vector.axpy(-1, step)
            u.x.scatter_forward()
        if beta.value == 0:
            start = u.x.array.copy()
        largest = (petsc.assemble_vector(integrals) / volumes).max()[1]
        PETSc.Sys.Print(f"beta {beta.value:g} unknowns {rhs.size} steps {steps} max_T22 {largest:.7g}")
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    PETSc.Sys.Print(f"gigabytes {WORLD.allreduce(peak):.3f}")
    PETSc.Sys.Print(f"seconds {seconds:.3f}")


if __name__ == "__main__":
    source, count, betas = sys.argv[1], int(sys.argv[2]), [float(beta) for beta in sys.argv[3:]]
    if source.endswith(".npz"):
        # A linear triangle has one strain, so one point gives what tipfield's three do.
        main(slit_triangles(source), count, {1: 1, 2: 4}[count], betas)
    else:
        main(slit(int(source), count), 1, 5, betas)
