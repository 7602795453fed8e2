"""The values of extensions.json: reference solutions of problems that are not in the paper."""
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from general import R2, Body, Law, box, ddot, density, hooke, side, strain_limiting, tr
from plane import Array, Indices, plate

INDEX = {"T11": (0, 1), "T22": (1, 1), "T33": (2, 1), "T32": (3, R2), "T31": (4, R2), "T21": (5, R2)}
FIBRE_LAW = {"parameters": {"E": {}, "nu": {}, "gamma": {}, "angle": {}, "beta": {}},
             "let": {"M": "dyad(cos(angle), sin(angle), 0)", "d": "1 + beta*tr(eps)"},
             "stress": "(E/(1 + nu)*eps + E*nu/((1 + nu)*(1 - 2*nu))*tr(eps)*I + gamma*ddot(eps, M)*M) / d", "positive": ["d"]}
THERMAL_LAW = {"parameters": {"E": {}, "nu": {}, "beta": {}, "swelling": {}},
               "let": {"e": "eps - swelling*I", "d": "1 + beta*tr(e)"},
               "stress": "(E/(1 + nu)*e + E*nu/((1 + nu)*(1 - 2*nu))*tr(e)*I) / d", "positive": ["d"]}


def problems(w: float, h: float, tip: float, n: int, E: float, nu: float, beta: float, load: float, b: float,
             shear: Sequence[tuple[str, int, float, list[float]]]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yields the name of each problem, with its tipfield case and the values that the case must give."""
    probe, top, bottom = [w, h], side(1, h), side(1, 0)

    def case(law: str, parameters: dict[str, Any], traction: float | list[float], cells: int = n,
             **more: Any) -> dict[str, Any]:
        hypothesis = {"hypothesis": more.pop("hypothesis")} if "hypothesis" in more else {}
        return {"material": {"law": law, "parameters": {"E": E, "nu": nu, **parameters}, **hypothesis},
                "mesh": {"rectangle": {"size": [w, h], "cells": [cells, cells]}, "cracks": [{"from": [w, h / 2], "to": [tip, h / 2]}]},
                "boundary": {"bottom": {"ux": 0, "uy": 0}, "top": {"traction": traction}}, "probes": {"p": probe}, **more}

    def values(body: Body, u: Array, T: Array, fields: Sequence[str] = ("T22", "T21"),
               at: Sequence[float] = probe) -> dict[str, float]:
        found = dict(zip(["probes.p.uz"] if body.kind == "anti-plane" else [f"probes.p.u{c}" for c in "xyz"], body.at(u, at)))
        for name in fields:
            mean = body.mean(T[..., INDEX[name][0]] / INDEX[name][1])
            found |= {f"extrema.{name}.max": mean.max(), f"extrema.{name}.min": mean.min()}
        return {key: float(f"{value:.9g}") for key, value in found.items()}

    def explicit(body: Body, law: Law, traction: list[float], fixed: Indices | None = None,
                 **more: Any) -> dict[str, float]:
        u = body.newton(law, body.traction(top, traction), body.fixed(bottom) if fixed is None else fixed)
        return values(body, u, law(body.strain(u)), **more)

    mesh, pull = plate(n, n, w, h, tip), [0.2 * load, load]
    body = Body(mesh)
    for name, cells, a, limit in [("limiting-fine", 4 * n, 2, b), ("limiting-severe", n, 2, 5 * b), ("limiting-a-1", 2 * n, 1, 5 * b)]:
        fine = Body(plate(cells, cells, w, h, tip))
        u, T, steps = fine.newton_in_stress(strain_limiting(E, nu, a, limit), fine.traction(top, [0, load]), fine.fixed(bottom))
        yield name, {"case": case("strain-limiting", {"a": a, "b": limit}, [0, load], cells), "values": values(fine, u, T), "newton_steps": steps}

    law = density((E * (1 + body.x[0] / w))[..., None], nu, beta)
    yield "graded", {"case": case("density-dependent", {"E": f"{E}*(1 + x/{w})", "beta": beta}, pull), "values": explicit(body, law, pull)}

    m = np.array([np.cos(0.5) ** 2, np.sin(0.5) ** 2, 0, 0, 0, R2 * np.cos(0.5) * np.sin(0.5)])
    law = lambda e: (hooke(e, E, nu) + 3 * E * ddot(e, m) * m) / (1 + beta * tr(e))
    yield "fibres", {"law": FIBRE_LAW, "case": case("law.yaml", {"gamma": 3 * E, "angle": 0.5, "beta": beta}, pull), "values": explicit(body, law, pull)}

    law = density(E, nu, beta, 2e-6 * body.steady([(bottom, 0), (top, 100)])[..., None])
    heated = case("law.yaml", {"beta": beta, "swelling": "2e-6*theta"}, pull, fields={"theta": {"boundary": {"bottom": {"value": 0}, "top": {"value": 100}}}})
    yield "heated", {"law": THERMAL_LAW, "case": heated, "values": explicit(body, law, pull)}

    anti_plane = Body(mesh, "anti-plane")
    u, T, _ = anti_plane.newton_in_stress(strain_limiting(E, nu, 2, b), anti_plane.traction(top, load), anti_plane.fixed(bottom))
    tearing = case("strain-limiting", {"a": 2, "b": b}, load, hypothesis="anti-plane")
    tearing["boundary"]["bottom"] = {"uz": 0}
    yield "anti-plane", {"case": tearing, "values": values(anti_plane, u, T, ("T32", "T31"))}

    bar = Body(mesh, "axisymmetric")
    fixed = np.union1d(bar.fixed(bottom), bar.fixed(side(0, 0), 0))
    yield "axisymmetric", {"case": case("density-dependent", {"beta": beta}, [0, load], hypothesis="axisymmetric"),
                           "values": explicit(bar, density(E, nu, beta), [0, load], fixed, fields=("T22", "T33"))}

    for name, cells, nonlinearity, traction in shear:
        closing, law = Body(plate(cells, cells, w, h, tip)), density(E, nu, nonlinearity)
        u, closed, force = closing.frictionless(law, closing.traction(top, traction), closing.fixed(bottom), h / 2)
        yield name, {"case": case("density-dependent", {"beta": nonlinearity}, traction, cells, contact={"friction": 0}),
                     "values": values(closing, u, law(closing.strain(u))), "closed_pairs": f"{closed.sum()} of {len(closed)}", "contact_force": round(force, 3)}

    size, cells, traction = [w, h, w / 2], [n // 2, n // 2, 6], [0.2 * load, load, 0.1 * load]
    for name, depth in [("solid-through", None), ("solid-corner", w / 4)]:
        solid = Body(box(cells, size, tip, depth), "solid")
        block = case("density-dependent", {"beta": beta}, traction)
        block["mesh"] = {"box": {"size": size, "cells": cells}, "cracks": [{"from": [w, h / 2, 0], "to": [tip, h / 2, depth or size[2]]}]}
        block["boundary"]["bottom"]["uz"], block["probes"] = 0, {"p": size}
        yield name, {"case": block, "values": explicit(solid, density(E, nu, beta), traction, fields=("T22", "T33", "T32"), at=size)}


NOTE = "Solved on scikit-fem with bilinear or trilinear cells and 3 Gauss points a direction. A `law` is the file law.yaml."


def results() -> dict[str, Any]:
    contact = [(f"contact-example-{k}-beta{beta:+}", 128, beta, traction)
               for k, traction in [(3, [1e4, 0]), (4, [1e4, 1e4])] for beta in (-200, 0, 200)]
    return {"source": NOTE, **dict(problems(1, 1, 0.5, 32, 1e8, 0.15, 100, 1e4, 2e-5, contact))}
