"""The paper's Example 2, solved by scikit-fem with a law that tipfield exported as C.

    pip install scikit-fem
    python docs/examples/scikit_fem_plate.py [TIPFIELD]

TIPFIELD is the command, if it is not on the path. The script fails unless both codes give the same answer.
"""

import ctypes
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import skfem
from numpy.typing import NDArray

Array = NDArray[np.float64]

CASE = Path(__file__).parents[2] / "cases" / "paper" / "example-2.yaml"
CELLS = 128
TRACTION = 1e4
TOLERANCE = 1e-8
MAX_STEPS = 30
# The indices of the components 11, 22 and 12 among the six.
IN_PLANE = [0, 1, 3]


class Law:
    """The exported function, applied to arrays of plane strains."""

    def __init__(self, tipfield: str, folder: Path) -> None:
        source = subprocess.run([tipfield, "export", "density-dependent", "--to", "c"], check=True, capture_output=True)
        (folder / "law.c").write_bytes(source.stdout)
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", "law.c", "-o", "law.so", "-lm"], check=True, cwd=folder)
        self.function = ctypes.CDLL(str(folder / "law.so")).tipfield_density_dependent
        self.function.argtypes = [ctypes.c_void_p] * 4

    def evaluate(self, parameters: Array, plane_strain: Array) -> tuple[Array, Array] | None:
        """The stress and the tangent at each point, or None if any strain is outside the law's domain."""
        points = plane_strain.shape[1:]
        strain = np.zeros((*points, 6))
        strain[..., IN_PLANE] = np.moveaxis(plane_strain, 0, -1)
        stress = np.zeros_like(strain)
        tangent = np.zeros((*points, 6, 6))
        p, e, t, c = (array.ctypes.data for array in (parameters, strain, stress, tangent))
        for point in range(np.prod(points)):
            offset = 6 * point * strain.itemsize
            if not self.function(p, e + offset, t + offset, c + 6 * offset):
                return None
        return stress[..., IN_PLANE], tangent[..., IN_PLANE, :][..., IN_PLANE]


def engineering_strain(u: skfem.DiscreteField) -> Array:
    return np.array([u.grad[0, 0], u.grad[1, 1], u.grad[0, 1] + u.grad[1, 0]])


@skfem.LinearForm
def internal_force(v: skfem.DiscreteField, w: dict) -> Array:
    return np.einsum("icq,icq->cq", engineering_strain(v), w["stress"])


@skfem.BilinearForm
def stiffness(u: skfem.DiscreteField, v: skfem.DiscreteField, w: dict) -> Array:
    return np.einsum("icq,ijcq,jcq->cq", engineering_strain(v), w["tangent"], engineering_strain(u))


@skfem.LinearForm
def top_traction(v: skfem.DiscreteField, _: dict) -> Array:
    return TRACTION * v[1]


def slit_square() -> skfem.MeshQuad:
    """The mesh of the slit square. The nodes on the slit are duplicated for the cells above it."""
    lines = np.linspace(0, 1, CELLS + 1)
    square = skfem.MeshQuad.init_tensor(lines, lines)
    nodes, cells = square.p, square.t.copy()
    on_slit = np.flatnonzero((nodes[1] == 0.5) & (nodes[0] > 0.5))
    twin = np.arange(nodes.shape[1])
    twin[on_slit] = nodes.shape[1] + np.arange(len(on_slit))
    above = nodes[1, cells].mean(axis=0) > 0.5
    cells[:, above] = twin[cells[:, above]]
    return skfem.MeshQuad(np.hstack([nodes, nodes[:, on_slit]]), cells)


def solve(law: Law, parameters: Array) -> dict[str, float]:
    mesh = slit_square()
    # Three Gauss points per direction, as in tipfield.
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad1()), intorder=5)
    load = top_traction.assemble(basis.boundary(lambda x: x[1] == 1))
    corner = basis.nodal_dofs[:, np.flatnonzero((mesh.p[0] == 0) & (mesh.p[1] == 1))[0]]
    # The rollers on the bottom allow a translation in x, so one node is also constrained in x.
    constrained = np.append(basis.get_dofs(lambda x: x[1] == 0).nodal["u^2"], corner[0])

    u, step = basis.zeros(), basis.zeros()
    for _ in range(MAX_STEPS):
        response = law.evaluate(parameters, engineering_strain(basis.interpolate(u + step)))
        if response is None:
            step /= 2
            continue
        u += step
        stress, tangent = np.moveaxis(response[0], -1, 0), np.moveaxis(response[1], (-2, -1), (0, 1))
        residual = load - internal_force.assemble(basis, stress=stress)
        if np.linalg.norm(np.delete(residual, constrained)) < 1e-10 * np.linalg.norm(load):
            cell_means = (stress[1] * basis.dx).sum(axis=1) / basis.dx.sum(axis=1)
            return {"uy at (0, 1)": u[corner[1]], "largest T22": cell_means.max()}
        step = skfem.solve(*skfem.condense(stiffness.assemble(basis, tangent=tangent), residual, D=constrained))
    sys.exit("Newton's method did not converge")


def main() -> None:
    tipfield = sys.argv[1] if len(sys.argv) > 1 else "tipfield"
    results = subprocess.run([tipfield, "run", CASE, "--json", "--no-report"], check=True, capture_output=True)
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        law = Law(tipfield, Path(folder))
        for run in json.loads(results.stdout)["runs"]:
            values = run["parameters"]
            ours = {"uy at (0, 1)": run["probes"]["corner"]["uy"], "largest T22": run["extrema"]["T22"]["max"]}
            for name, found in solve(law, np.array([values["E"], values["nu"], values["beta"]], float)).items():
                worst = max(worst, abs(found / ours[name] - 1))
                print(f"beta = {values['beta']:4.0f}  {name:13} scikit-fem {found:.9e}  tipfield {ours[name]:.9e}")
    print(f"They differ by at most {worst:.1e}.")
    sys.exit(int(worst > TOLERANCE))


if __name__ == "__main__":
    main()
