"""The values of crates/harness/tests/data/independent.json: the paper's examples."""
from dataclasses import dataclass
from typing import Any

from plane import Array, Model, at, ellipticity, loaded_plate, manufactured

METHOD = ("scikit-fem 12; bilinear elements, 3x3 Gauss, plane strain, residual below 1e-10 of the load; "
          "fields are area-weighted cell means in Pa; the probe is (0, 1); min_d is the least "
          "1 + beta tr(eps) and ellipticity the least 1 - max eig(beta T)/(lambda + 2 mu) over Gauss points")
BETAS = (-200, -50, 0, 50, 200)


@dataclass(frozen=True)
class Example:
    traction: tuple[float, float]
    roller: bool
    tip: float | None = 0.5


WHOLE = {"example-1a": Example((0, 1e4), roller=True, tip=None),
         "example-1b": Example((1e4, 0), roller=False, tip=None)}
CRACKED = {"example-2": Example((0, 1e4), roller=True),
           "example-3": Example((1e4, 0), roller=False),
           "example-4": Example((1e4, 1e4), roller=False)}


def rounded(value: float) -> float:
    return float(f"{value:.9g}")


def solve(beta: float, example: Example, cells: int = 128) -> tuple[Model, Array]:
    """Solves an example from an initial guess before the pole, so that Newton's method stays on the physical branch."""
    problem = {"traction": example.traction, "roller": example.roller, "tip": example.tip, "n": cells, "gauss": 3}
    model, linear = loaded_plate(0, **problem)
    model.beta = beta
    start = linear * min(1, 0.6 / max(1 - model.margin(linear), 1e-30))
    return loaded_plate(beta, **problem, start=start, tol=1e-10)


def summary(model: Model, u: Array) -> dict[str, Any]:
    extrema = {name: {"max": rounded(field.max()), "min": rounded(field.min())}
               for name, field in model.cell_fields(u).items()}
    return {"dofs": int(model.basis.N), "min_d": rounded(model.margin(u)),
            "ellipticity": rounded(ellipticity(model, u)), "uy_at_probe": rounded(at(model, u, (0, 1))[1]),
            "extrema": extrema}


def convergence() -> dict[str, Any]:
    exact = ["sin(pi*x/2)", "-cos(pi*y/2)"]
    cells = [2, 4, 8, 16, 32, 64]
    rows = [manufactured(exact, n, E=100, nu=0.1, beta=1.0, gauss=3) for n in cells]
    return {"exact": exact, "cells": cells,
            "l2": [rounded(row[0]) for row in rows], "h1": [rounded(row[1]) for row in rows]}


def results() -> dict[str, Any]:
    found: dict[str, Any] = {"method": METHOD, "convergence": convergence()}
    for name, example in (WHOLE | CRACKED).items():
        found[name] = {str(beta): summary(*solve(beta, example)) for beta in BETAS}
    return found
