"""The values that the cases with a history cite: a thermal shock, and Mandel's problem under the density-dependent law."""
from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve
from skfem import Basis, ElementTriP2, ElementVector, FacetBasis, LinearForm, MeshTri, condense, solve
from skfem.models.elasticity import lame_parameters, linear_elasticity

from plane import Array

ROOTS = (np.arange(400) + 0.5) * np.pi
COMPLEX_STEP = 1e-30


def shock_stress(x: Array, time: float) -> Array:
    """The stress along a free strip of unit width whose face x = 0 is cooled by 1, in units of E alpha/(1 - nu)."""
    decay = 2 / ROOTS * np.exp(-ROOTS**2 * time)
    warmth = np.sin(np.multiply.outer(x, ROOTS)) @ decay
    mean = decay @ (1 / ROOTS)
    moment = decay @ (np.sin(ROOTS) / ROOTS**2 - 0.5 / ROOTS)
    return mean + 12 * moment * (x - 0.5) - warmth


def work_of_pressure(crack: float, pressure: Callable[[Array], Array], cells: int) -> float:
    """The work of a pressure on the faces of an edge crack in a strip of unit width, with E = 1 and nu = 0."""
    graded = np.linspace(0, 1, cells + 1) ** 4
    xs = np.concatenate([crack * (1 - graded[::-1]), crack + (1 - crack) * graded[1:]])
    mesh = MeshTri.init_tensor(xs, 3 * graded)
    basis = Basis(mesh, ElementVector(ElementTriP2()))
    faces = mesh.facets_satisfying(lambda x: (x[1] == 0) & (x[0] < crack))
    force = LinearForm(lambda v, w: pressure(w.x[0]) * v[1]).assemble(FacetBasis(mesh, basis.elem, facets=faces))
    ligament = basis.get_dofs(lambda x: (x[1] == 0) & (x[0] > crack)).all("u^2")
    pin = basis.get_dofs(nodes=lambda x: (x[1] == 0) & (x[0] > 1 - 1e-12)).all("u^1")
    stiffness = linear_elasticity(*lame_parameters(1, 0)).assemble(basis)
    return float(force @ solve(*condense(stiffness, force, D=np.concatenate([ligament, pin]))))


def shock_intensity(time: float, crack: float = 0.3, growth: float = 1e-3) -> float:
    """K_I from the energy release rate, with the stress of the uncracked strip as a pressure on the crack."""
    longer, shorter = (work_of_pressure(crack + sign * growth, lambda x: shock_stress(x, time), 32) for sign in (1, -1))
    return float(np.sqrt((longer - shorter) / (2 * growth)))


def mandel_pressure(beta: float, times: Array, cells: int = 400) -> Array:
    """The pressure at the centre in `mandel-density-dependent`, by finite volumes across the slab and the method of lines."""
    load, grains, storage, conductivity = 1e5, 5e8, 2e-10, 1e-8
    lame, shear = lame_parameters(1e8, 0.15)
    bulk = lame + 2 * shear / 3

    def response(p: Array, squeeze: complex) -> Array:
        """The content and the stress on the plates, where the stress across the slab is zero."""
        lateral = (p * (1 + beta * squeeze - bulk / grains) - lame * squeeze) / (lame + 2 * shear - beta * p)
        trace = lateral + squeeze
        density = 1 + beta * trace
        biot = 1 - bulk / (density * grains)
        return np.array([biot * trace + storage * p, (2 * shear * squeeze + lame * trace) / density - biot * p])

    def rates(_: float, scaled: Array) -> Array:
        p, squeeze = load * scaled[:-1], scaled[-1]
        content_p, stress_p = response(p + 1j * COMPLEX_STEP, squeeze).imag / COMPLEX_STEP
        content_e, stress_e = response(p, squeeze + 1j * COMPLEX_STEP).imag / COMPLEX_STEP
        inflow = conductivity * cells**2 * np.diff(np.concatenate([p[:1], p, -p[-1:]]), 2)
        # The force on the plates stays constant.
        squeeze_rate = -np.sum(stress_p * inflow / content_p) / np.sum(stress_e - stress_p * content_e / content_p)
        return np.append((inflow - content_e * squeeze_rate) / content_p / load, squeeze_rate)

    undrained = fsolve(lambda z: response(load * z[0], 1e-3 * z[1]) / [1e-3, load] + [0, 1], [0.5, -0.5], xtol=1e-12)
    start = np.append(np.full(cells, undrained[0]), 1e-3 * undrained[1])
    return load * solve_ivp(rates, (0, times[-1]), start, "BDF", times, rtol=1e-8, atol=1e-12).y[0]


def report() -> None:
    for time in (0.01, 0.04, 0.1, 0.4):
        print(f"thermal-shock: K_I (1 - nu)/(E alpha) at t = {time}: {shock_intensity(time):.5g}")
    times = np.linspace(0, 0.4, 4001)
    for beta in (-200, -50, 0, 50, 200):
        p = mandel_pressure(beta, times)
        print(f"mandel-density-dependent, beta = {beta}: p is {p[0]:.6g} at first, {p.max():.6g} at its peak at "
              f"t = {times[p.argmax()]:.4g}, and {p[-1]:.6g} at the end")
