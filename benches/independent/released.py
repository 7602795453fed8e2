"""The stress intensity factor K from the energy release rate (compliance method), for graded strips and a round bar.

The method needs no asymptotic crack-tip fields.
"""
from collections.abc import Callable

import numpy as np
from skfem import Basis, BilinearForm, ElementQuad2, ElementVector, LinearForm, MeshQuad, condense, solve

from plane import Array

NU = 0.3
STEP = 0.002


def compliance(tip: float, modulus: Callable[[Array], Array], height: float, axisymmetric: bool) -> float:
    """The work of a unit tension on half a body of unit width. A strip is cracked from x = 0, and a bar from outside."""
    graded = np.linspace(0, 1, 41) ** 4
    mesh = MeshQuad.init_tensor(np.r_[tip * (1 - graded[::-1]), tip + (1 - tip) * graded[1:]], height * graded)
    basis = Basis(mesh, ElementVector(ElementQuad2()), intorder=6)

    def depth(x: Array) -> Array:
        return 2 * np.pi * x if axisymmetric else np.ones_like(x)

    def strain(u: Array, x: Array) -> Array:
        return np.array([u.grad[0, 0], u.grad[1, 1], axisymmetric * u[0] / x, (u.grad[0, 1] + u.grad[1, 0]) / np.sqrt(2)])

    @BilinearForm
    def stiffness(u: Array, v: Array, w: Array) -> Array:
        e, f = strain(u, w.x[0]), strain(v, w.x[0])
        energy = (e * f).sum(0) + NU / (1 - 2 * NU) * e[:3].sum(0) * f[:3].sum(0)
        return modulus(w.x[0]) / (1 + NU) * energy * depth(w.x[0])

    # The integral over the top, by the divergence theorem.
    load = LinearForm(lambda v, w: (v[1] + w.x[1] * v.grad[1, 1]) / height * depth(w.x[0])).assemble(basis)
    ligament = basis.get_dofs(lambda x: (x[1] == 0) & ((x[0] < tip) == axisymmetric)).all("u^2")
    across = basis.get_dofs(lambda x: x[0] == 0).all("u^1")
    return load @ solve(*condense(stiffness.assemble(basis), load, D=np.r_[ligament, across if axisymmetric else across[:1]]))


def intensity(modulus: Callable[[Array], Array], height: float, axisymmetric: bool) -> float:
    """K_I at x = 1/2. The two halves together release an energy equal to the change in the compliance of one half."""
    before, after = (compliance(0.5 + step, modulus, height, axisymmetric) for step in (-STEP, STEP))
    release_rate = abs(after - before) / (2 * STEP) / (np.pi if axisymmetric else 1)
    return np.sqrt(release_rate * modulus(np.array(0.5)) / (1 - NU**2))


def report() -> None:
    for ratio in (0.1, 10):
        print(f"graded-strip, ratio {ratio}: K_I {intensity(lambda x: ratio**x, 4, False):.5g}")
    print(f"ring-crack: K_I {intensity(np.ones_like, 2, True):.5g}")
