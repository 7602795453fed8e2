"""An independent solution for any explicit law and any kinematics, on scikit-fem's bases.

Tensors are Mandel vectors (11, 22, 33, √2·23, √2·13, √2·12). Tangents come from complex-step differentiation.
"""
from collections.abc import Callable, Sequence

import numpy as np
import scipy.sparse as sp
import scipy.sparse.linalg as sla
from skfem import (Basis, DiscreteField, ElementHex1, ElementQuad1, ElementVector, FacetBasis, LinearForm, Mesh,
                   MeshHex, condense, solve)
from skfem.models import laplace

from plane import Array, Indices, lame

# A Law maps tensors to tensors. A Side tests which points lie on a boundary.
Law = Callable[[Array], Array]
Side = Callable[[Array], Array]

R2 = np.sqrt(2)
ONE = np.array([1.0, 1, 1, 0, 0, 0])


def tr(a: Array) -> Array:
    return a[..., :3].sum(-1, keepdims=True)


def ddot(a: Array, b: Array) -> Array:
    return (a * b).sum(-1, keepdims=True)


def hooke(e: Array, E: float | Array, nu: float) -> Array:
    lam, mu = lame(E, nu)
    return 2 * mu * e + lam * tr(e) * ONE


def box(cells: Sequence[int], size: Sequence[float], tip: float, depth: float | None = None) -> MeshHex:
    """A box, slit at mid-height from x = tip to the right side, and from z = 0 to z = depth (or right through)."""
    m = MeshHex.init_tensor(*(np.linspace(0, s, n + 1) for s, n in zip(size, cells)))
    p, t = m.p, m.t.copy()
    on = np.where(np.isclose(p[1], size[1] / 2) & (p[0] > tip + 1e-9) & (p[2] < (depth or np.inf) - 1e-9))[0]
    twin = np.arange(p.shape[1])
    twin[on] = p.shape[1] + np.arange(len(on))
    upper = p[1][t].mean(0) > size[1] / 2
    t[:, upper] = twin[t[:, upper]]
    return MeshHex(np.hstack([p, p[:, on]]), t)


def side(axis: int, value: float) -> Side:
    return lambda x: np.isclose(x[axis], value)


class Body:
    """A discretised body. `kind` is plane-strain, axisymmetric (x is the radius), anti-plane or solid."""

    def __init__(self, mesh: Mesh, kind: str = "plane-strain") -> None:
        self.mesh, self.kind = mesh, kind
        scalar = ElementHex1() if kind == "solid" else ElementQuad1()
        self.element = scalar if kind == "anti-plane" else ElementVector(scalar)
        self.basis = Basis(mesh, self.element, intorder=5)
        self.x = self.basis.global_coordinates().value
        self.dx = self.basis.dx * (2 * np.pi * self.x[0] if kind == "axisymmetric" else 1)
        self.B = np.stack([self.strain_of(phi[0]) for phi in self.basis.basis], -1)
        self.dofs = self.basis.element_dofs.T

    def strain_of(self, phi: DiscreteField) -> Array:
        g = np.zeros((3, 3) + self.dx.shape)
        if self.kind == "anti-plane":
            g[2, :2] = phi.grad
        else:
            n = len(phi.grad)
            g[:n, :n] = phi.grad
        if self.kind == "axisymmetric":
            g[2, 2] = phi.value[0] / self.x[0]
        return np.stack([g[0, 0], g[1, 1], g[2, 2], *((g[i, j] + g[j, i]) / R2 for i, j in [(1, 2), (0, 2), (0, 1)])], -1)

    def strain(self, u: Array) -> Array:
        return np.einsum("cqia,ca->cqi", self.B, u[self.dofs])

    def forces(self, T: Array) -> Array:
        return np.bincount(self.dofs.ravel(), np.einsum("cq,cqia,cqi->ca", self.dx, self.B, T).ravel())

    def matrix(self, D: Array) -> sp.csc_matrix:
        K, n = np.einsum("cq,cqia,cqib->cab", self.dx, self.B, D @ self.B, optimize=True), self.dofs.shape[1]
        return sp.coo_matrix((K.ravel(), (np.repeat(self.dofs, n, 1).ravel(), np.tile(self.dofs, n).ravel()))).tocsc()

    def traction(self, where: Side, t: float | Sequence[float]) -> Array:
        facets = FacetBasis(self.mesh, self.element, facets=self.mesh.facets_satisfying(where))
        weight = lambda w: 2 * np.pi * w.x[0] if self.kind == "axisymmetric" else 1
        work = lambda v: t * v if self.kind == "anti-plane" else sum(t[i] * v[i] for i in range(len(t)))
        return LinearForm(lambda v, w: weight(w) * work(v)).assemble(facets)

    def fixed(self, where: Side, axis: int | None = None) -> Indices:
        dofs = self.basis.get_dofs(where)
        return dofs.all() if axis is None else dofs.all(f"u^{axis + 1}")

    def mean(self, field: Array) -> Array:
        return (field * self.dx).sum(1) / self.dx.sum(1)

    def at(self, u: Array, point: Sequence[float]) -> Array:
        return u[self.basis.nodal_dofs[:, np.argmin(((self.mesh.p.T - point) ** 2).sum(1))]]

    def steady(self, values: Sequence[tuple[Side, float]]) -> Array:
        """A harmonic field at the Gauss points, with Dirichlet `values` and zero flux elsewhere, also on the crack."""
        basis = Basis(self.mesh, ElementQuad1(), intorder=5)
        field, constrained = basis.zeros(), []
        for where, value in values:
            constrained.append(basis.get_dofs(where).all())
            field[constrained[-1]] = value
        return basis.interpolate(solve(*condense(laplace.assemble(basis), x=field, D=np.concatenate(constrained)))).value

    def newton(self, law: Law, f: Array, fixed: Indices, constraints: sp.csc_matrix | None = None,
               start: Array | None = None, steps: int = 4) -> Array:
        """Newton's method with load steps. `constraints` maps the free unknowns to all unknowns, to couple nodes."""
        u = self.basis.zeros() if start is None else start.copy()
        P = sp.identity(len(u), format="csc")[:, self.basis.complement_dofs(fixed)] if constraints is None else constraints
        for load_factor in np.arange(1, steps + 1) / steps:
            residual = lambda u: P.T @ (self.forces(law(self.strain(u))) - load_factor * f)
            for _ in range(60):
                r = residual(u)
                if np.linalg.norm(r) < 1e-10 * np.linalg.norm(f):
                    break
                du = P @ sla.splu((P.T @ self.matrix(derivative(law, self.strain(u))) @ P).tocsc()).solve(-r)
                u = u + du * next(a for a in 0.5 ** np.arange(30) if np.linalg.norm(residual(u + a * du)) < np.linalg.norm(r))
            else:
                raise RuntimeError("no convergence")
        return u

    def frictionless(self, law: Law, f: Array, fixed: Indices, height: float) -> tuple[Array, Array, float]:
        """Solves node-to-node frictionless contact across the slit exactly, by an active-set method."""
        p = self.mesh.p
        on = np.where(np.isclose(p[1], height))[0]
        pairs = np.array([(a, b) for a in on for b in on if a < b and np.allclose(p[:, a], p[:, b])])
        lower, upper = self.basis.nodal_dofs[1, pairs.T]
        closed = np.ones(len(pairs), bool)
        while True:
            target = np.arange(self.basis.N)
            target[upper[closed]] = lower[closed]
            constraints = sp.csc_matrix((np.ones(len(target)), (np.arange(len(target)), target)))
            constraints.resize(len(target), len(target))
            u = self.newton(law, f, fixed, constraints[:, np.setdiff1d(target, fixed)], steps=2)
            normal_force = (self.forces(law(self.strain(u))) - f)[upper]
            now = np.where(closed, normal_force > 0, u[upper] < u[lower])
            if (now == closed).all():
                return u, closed, normal_force[closed].sum()
            closed = now

    def newton_in_stress(self, strain_of_stress: Law, f: Array, fixed: Indices) -> tuple[Array, Array, int]:
        """Newton's method for ε = g(T), with the stress T as an unknown at each Gauss point.

        The line search ends where the strain residual does no work on the stress increment.
        """
        free, T = self.basis.complement_dofs(fixed), np.zeros(self.B.shape[:3])
        for step in range(1, 100):
            D = np.linalg.inv(derivative(strain_of_stress, T))
            T0 = T - np.einsum("cqij,cqj->cqi", D, strain_of_stress(T))
            u = self.basis.zeros()
            lu = sla.splu(self.matrix(D)[free][:, free].tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01)
            u[free] = lu.solve((f - self.forces(T0))[free])
            e = self.strain(u)
            dT = T0 + np.einsum("cqij,cqj->cqi", D, e) - T
            work = lambda a: (ddot(strain_of_stress(T + a * dT) - e, dT)[..., 0] * self.dx).sum()
            low, high = (0, 1) if step > 1 and work(1) > 0 else (1, 1)
            while high - low > 1e-4:
                low, high = (low, (low + high) / 2) if work((low + high) / 2) > 0 else ((low + high) / 2, high)
            T = T + high * dT
            if np.linalg.norm(dT) < 1e-8 * np.linalg.norm(T):
                return u, T, step
        raise RuntimeError("no convergence")


def derivative(function: Law, a: Array) -> Array:
    h = 1e-30 * max(np.abs(a).max(), 1e-6)
    return np.stack([function(a + 1j * h * unit).imag / h for unit in np.eye(6)], -1)


def density(E: float | Array, nu: float, beta: float, swelling: float | Array = 0) -> Law:
    """The density-dependent law. It gives NaN past the pole, so that no Newton step ends there."""
    def law(e: Array) -> Array:
        e = e - swelling * ONE
        d = 1 + beta * tr(e)
        return hooke(e, E, nu) / np.where(d.real > 0, d, np.nan)
    return law


def strain_limiting(E: float, nu: float, a: float, b: float) -> Law:
    return lambda T: ((1 + nu) * T - nu * tr(T) * ONE) / E / (1 + (b * b * ddot(T, T) + 1e-20) ** (a / 2)) ** (1 / a)
