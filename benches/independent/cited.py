"""The values that the built-in cases cite, printed under the names of those cases."""
from collections.abc import Sequence

import numpy as np
from skfem import FacetBasis, LinearForm, MeshQuad

from paper import CRACKED, solve
from plane import Array, Model, loaded_plate, stress_intensity


def intensity(traction: Sequence[float], roller: bool, width: float = 1, height: float = 1, nu: float = 0.15,
              cells: tuple[int, int] = (32, 32)) -> Array:
    """K_I and K_II of a plate slit from its centre to its right side, on `cells` quadratic cells and two refinements.

    The error in K is of first order, so Richardson extrapolation is applied twice.
    """
    tip = (width / 2, height / 2)
    found = []
    for scale in (1, 2, 4):
        model, u = loaded_plate(0, traction, roller, n=scale * cells[0], ny=scale * cells[1], tip=tip[0], nu=nu,
                                w=width, h=height, order=2, gauss=3)
        found.append(stress_intensity(model, u, tip, inner=0.1 * width, outer=0.4 * width))
    coarse, middle, fine = found
    return (4 * (2 * fine - middle) - (2 * middle - coarse)) / 3


def report_intensity() -> None:
    for name, example in CRACKED.items():
        opening, sliding = intensity(example.traction, example.roller)
        print(f"intensity-{name}: K_I {opening:.6g}, K_II {sliding:.6g}")
    # This far from the crack, rollers carry a uniform tension.
    opening, _ = intensity((0, 1), roller=True, height=6, nu=0.3, cells=(16, 96))
    print(f"edge-crack-tension: K_I / sqrt(pi a) {opening / np.sqrt(np.pi * 0.5):.6g}")
    # The case is this plate's mirror image, which reverses the sign of K_II.
    opening, sliding = intensity((-1, 0), roller=False, width=7, height=16, nu=0.25, cells=(22, 48))
    print(f"edge-crack-shear: K_I {opening:.6g}, K_II {-sliding:.6g}")


def cook(cells: int) -> float:
    """The deflection of Cook's membrane at the middle of its loaded side, on quadratic cells."""
    square = MeshQuad.init_tensor(np.linspace(0, 1, cells + 1), np.linspace(0, 1, cells + 1))
    along, up = square.p
    mesh = MeshQuad(np.array([48 * along, 44 * along + up * (44 - 28 * along)]), square.t)
    # With these constants, plane strain is plane stress with E = 1 and nu = 1/3.
    model = Model(mesh, E=15 / 16, nu=1 / 4, beta=0, order=2, gauss=3)
    loaded = FacetBasis(mesh, model.element, facets=mesh.facets_satisfying(lambda x: np.isclose(x[0], 48)))
    force = LinearForm(lambda v, _: v[1] / 16).assemble(loaded)
    clamped = model.basis.get_dofs(lambda x: np.isclose(x[0], 0)).all()
    u = model.newton(force, clamped, tol=1e-8)
    middle = np.argmin(np.hypot(mesh.p[0] - 48, mesh.p[1] - 52))
    return u[model.basis.nodal_dofs[1, middle]]


def report_cook() -> None:
    coarse, middle, fine = (cook(cells) for cells in (16, 32, 64))
    # A singular corner sets the order of convergence, so Aitken's extrapolation estimates it from the three values.
    limit = fine - (fine - middle) ** 2 / (fine - 2 * middle + coarse)
    print(f"cook: uy {limit:.6g}, from {coarse:.6g}, {middle:.6g} and {fine:.6g}")


def report_pole() -> None:
    for cells in (128, 256, 512):
        model, u = solve(200, CRACKED["example-3"], cells)
        print(f"toward-the-pole: least d {model.margin(u):.4g} on {cells} cells a side")
