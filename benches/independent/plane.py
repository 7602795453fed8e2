"""An independent solution of the density-dependent model, on scikit-fem."""
from collections.abc import Sequence

import numpy as np
import scipy.sparse.linalg as sla
from numpy.typing import NDArray
from scipy.sparse import spmatrix
from skfem import (Basis, BilinearForm, ElementQuad1, ElementQuad2, ElementVector, FacetBasis,
                   Functional, LinearForm, MeshQuad)
from skfem.helpers import ddot, eye, sym_grad, trace

Array = NDArray[np.float64]
Indices = NDArray[np.integer]


def lame(E: float, nu: float) -> tuple[float, float]:
    return E * nu / ((1 + nu) * (1 - 2 * nu)), E / (2 * (1 + nu))


def plate(nx: int, ny: int, w: float = 1.0, h: float = 1.0, tip: float | None = None) -> MeshQuad:
    """A w-by-h plate; with `tip`, slit at mid-height from x = tip to the right edge."""
    m = MeshQuad.init_tensor(np.linspace(0, w, nx + 1), np.linspace(0, h, ny + 1))
    if tip is None:
        return m
    p, t = m.p.copy(), m.t.copy()
    on = np.where(np.isclose(p[1], h / 2) & (p[0] > tip + 1e-9))[0]
    twin = np.arange(p.shape[1])
    twin[on] = p.shape[1] + np.arange(len(on))
    upper = p[1][t].mean(0) > h / 2
    t[:, upper] = twin[t[:, upper]]
    return MeshQuad(np.hstack([p, p[:, on]]), t)


class Model:
    def __init__(self, mesh: MeshQuad, E: float, nu: float, beta: float, order: int = 1, gauss: int = 2) -> None:
        self.lam, self.mu = lame(E, nu)
        self.beta = beta
        self.element = ElementVector(ElementQuad1() if order == 1 else ElementQuad2())
        self.basis = Basis(mesh, self.element, intorder=2 * gauss - 1)

    def hooke(self, e: Array) -> Array:
        return 2 * self.mu * e + eye(self.lam * trace(e), 2)

    def stress(self, e: Array, beta: float | None = None) -> Array:
        return self.hooke(e) / (1 + (self.beta if beta is None else beta) * trace(e))

    def strain(self, u: Array) -> Array:
        return sym_grad(self.basis.interpolate(u))

    def internal(self, u: Array, beta: float) -> Array:
        T = self.stress(self.strain(u), beta)
        return LinearForm(lambda v, w: ddot(T, sym_grad(v))).assemble(self.basis)

    def jacobian(self, u: Array, beta: float) -> spmatrix:
        e = self.strain(u)
        d = 1 + beta * trace(e)
        S = beta * self.hooke(e) / d**2
        form = lambda a, v, w: ddot(self.hooke(sym_grad(a)) / d - S * trace(sym_grad(a)), sym_grad(v))
        return BilinearForm(form).assemble(self.basis)

    def newton(self, f: Array, fixed: Indices, u0: Array | None = None, tol: float = 1e-11,
               start: Array | None = None) -> Array:
        """Newton's method, from the linear solution or `start`.

        A step is halved if it raises the residual or crosses the pole.
        """
        u = self.basis.zeros() if u0 is None else u0.copy()
        free = self.basis.complement_dofs(fixed)
        # Pivots off the diagonal would spoil the ordering, and fill the factors.
        step = lambda J, r: sla.splu(J[free][:, free].tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01,
                                     options={"SymmetricMode": True}).solve(-r[free])
        res = lambda u: self.internal(u, self.beta) - f
        scale = np.linalg.norm((self.internal(u, 0) - f)[free])
        if start is None:
            u[free] += step(self.jacobian(u, 0), self.internal(u, 0) - f)
        else:
            u = start.copy()
        self.history = []
        for _ in range(50):
            r = res(u)
            norm = np.linalg.norm(r[free])
            self.history.append(norm / scale)
            if norm <= tol * scale:
                return u
            du = np.zeros_like(u)
            du[free] = step(self.jacobian(u, self.beta), r)
            for a in 0.5 ** np.arange(11):
                if self.margin(u + a * du) > 0 and np.linalg.norm(res(u + a * du)[free]) < norm:
                    break
            else:
                raise RuntimeError(f"line search failed; margin {self.margin(u):.3g}; residual {norm/scale:.2e}")
            u = u + a * du
        raise RuntimeError("no convergence")

    def margin(self, u: Array) -> float:
        return (1 + self.beta * trace(self.strain(u))).min()

    def cell_fields(self, u: Array) -> dict[str, Array]:
        e = self.strain(u)
        T = self.stress(e)
        mean = lambda a: (a * self.basis.dx).sum(1) / self.basis.dx.sum(1)
        return {"T11": mean(T[0, 0]), "T22": mean(T[1, 1]), "T21": mean(T[0, 1]),
                "eps11": mean(e[0, 0]), "eps22": mean(e[1, 1]), "eps21": mean(e[0, 1]),
                "tr_eps": mean(trace(e)), "sed": mean(0.5 * ddot(T, e)),
                "K_dr": mean((self.lam + 2 * self.mu / 3) / (1 + self.beta * trace(e)))}


def loaded_plate(beta: float, traction: Sequence[float], roller: bool, n: int = 128, tip: float | None = 0.5,
                 E: float = 100e6, nu: float = 0.15, gauss: int = 2, w: float = 1.0, h: float = 1.0,
                 ny: int | None = None, order: int = 1, start: Array | None = None,
                 tol: float = 1e-9) -> tuple[Model, Array]:
    """Traction on the top edge; the bottom edge clamped, or on rollers with u1 = 0 at (0, 0)."""
    mesh = plate(n, ny or n, w, h, tip)
    model = Model(mesh, E, nu, beta, order, gauss)
    top = FacetBasis(mesh, model.element, facets=mesh.facets_satisfying(lambda x: np.isclose(x[1], h)))
    f = LinearForm(lambda v, _: traction[0] * v[0] + traction[1] * v[1]).assemble(top)
    bottom = model.basis.get_dofs(lambda x: np.isclose(x[1], 0))
    corner = model.basis.nodal_dofs[0, np.argmin((mesh.p**2).sum(0))]
    fixed = np.append(bottom.all("u^2"), corner) if roller else bottom.all()
    return model, model.newton(f, fixed, start=start, tol=tol)


def manufactured(exact: Sequence[str], n: int, E: float, nu: float, beta: float, gauss: int = 2, error_gauss: int = 3,
                 order: int = 1) -> tuple[float, float, int, Model]:
    """L2 and H1-seminorm errors on the unit square for `exact`, two SymPy strings in x and y."""
    import sympy as sp
    x, y = sp.symbols("x y")
    U = sp.Matrix([sp.sympify(s) for s in exact])
    G = U.jacobian([x, y])
    e = (G + G.T) / 2
    lam, mu = lame(E, nu)
    T = (2 * mu * e + lam * e.trace() * sp.eye(2)) / (1 + beta * e.trace())
    fn = lambda s: (lambda X, g=sp.lambdify((x, y), s): g(X[0], X[1]) + 0 * X[0])
    force = [fn(-T[i, 0].diff(x) - T[i, 1].diff(y)) for i in range(2)]
    ue, ge = [fn(s) for s in U], [[fn(G[i, j]) for j in range(2)] for i in range(2)]
    model = Model(plate(n, n), E, nu, beta, order, gauss)
    b = model.basis
    f = LinearForm(lambda v, w: force[0](w.x) * v[0] + force[1](w.x) * v[1]).assemble(b)
    fixed, u0 = b.get_dofs(), b.zeros()
    for i in range(2):
        d = fixed.all(f"u^{i+1}")
        u0[d] = ue[i](b.doflocs[:, d])
    u = model.newton(f, fixed.all(), u0, tol=1e-13)
    fine = Basis(b.mesh, model.element, intorder=2 * error_gauss - 1)
    uh = fine.interpolate(u)
    l2 = Functional(lambda w: sum((uh[i] - ue[i](w.x)) ** 2 for i in range(2))).assemble(fine)
    h1 = Functional(lambda w: sum((uh.grad[i, j] - ge[i][j](w.x)) ** 2 for i in range(2) for j in range(2))).assemble(fine)
    return np.sqrt(l2), np.sqrt(h1), b.N, model


def stress_intensity(model: Model, u: Array, tip: Sequence[float], inner: float, outer: float) -> Array:
    """Plane-strain (K_I, K_II) by the interaction integral, for a linear solution and a crack that runs to +x."""
    import sympy as sp
    a, b = sp.symbols("a b", real=True)
    nu = model.lam / (2 * (model.lam + model.mu))
    kappa, r, t = 3 - 4 * nu, sp.sqrt(a * a + b * b), sp.atan2(b, a)
    c = sp.sqrt(r / (2 * sp.pi)) / (2 * model.mu)
    modes = [[c * sp.cos(t / 2) * (kappa - sp.cos(t)), c * sp.sin(t / 2) * (kappa - sp.cos(t))],
             [c * sp.sin(t / 2) * (kappa + 2 + sp.cos(t)), -c * sp.cos(t / 2) * (kappa - 2 + sp.cos(t))]]
    basis = Basis(model.basis.mesh, model.element, intorder=7)
    local = np.reshape(tip, (2, 1, 1)) - basis.global_coordinates().value  # rotated by 180 degrees
    rho = np.hypot(*local)
    s = np.clip((rho - inner) / (outer - inner), 0, 1)
    dq = -30 * s**2 * (1 - s) ** 2 / (outer - inner) * local / rho
    G = basis.interpolate(u).grad
    sym = lambda A: (A + A.transpose(1, 0, 2, 3)) / 2
    T, out = model.hooke(sym(G)), []
    for mode in modes:
        H = np.array([[sp.lambdify((a, b), m.diff(z))(*local) for z in (a, b)] for m in mode])
        S = model.hooke(sym(H))
        flux = np.einsum("ij...,i...->j...", T, H[:, 0]) + np.einsum("ij...,i...->j...", S, G[:, 0])
        flux[0] -= ddot(T, sym(H))
        out.append(((flux * dq).sum(0) * basis.dx).sum() * model.mu / (1 - nu))
    return np.array(out)


def at(model: Model, u: Array, point: Sequence[float]) -> Array:
    return np.asarray(model.basis.probes(np.array(point, float).reshape(2, 1)) @ u)


def ellipticity(model: Model, u: Array) -> float:
    """Smallest acoustic-tensor determinant over its linear value, without the positive factor 1/d^2."""
    T = model.beta * model.stress(model.strain(u))
    top = trace(T) / 2 + np.hypot((T[0, 0] - T[1, 1]) / 2, T[0, 1])
    return (1 - top / (model.lam + 2 * model.mu)).min()
