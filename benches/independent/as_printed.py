"""Counts the entries of the paper's Tables 2 to 4 that each way of post-processing the same solution reproduces."""
import json
from itertools import product
from pathlib import Path

import numpy as np
from skfem.helpers import ddot, eye, trace

from paper import CRACKED, solve
from plane import Array, Model

PUBLISHED = json.loads(Path(__file__).with_name("published.json").read_text())
E, NU = 1e8, 0.15


def post_process(model: Model, u: Array, recovered: bool, plain: bool, omit_row: bool) -> dict[str, Array]:
    e = model.strain(u)
    T, d = model.stress(e), 1 + model.beta * trace(e)
    if recovered:
        e = d * ((1 + NU) * T - eye(NU * trace(T), 2)) / E
    fields = {"T22": T[1, 1] / 1e6, "T21": T[0, 1] / 1e6, "eps22": e[1, 1], "eps21": e[0, 1], "sed": ddot(model.hooke(e), e) / (2 * d)}
    weights = np.ones_like(model.basis.dx) if plain else model.basis.dx
    y = model.basis.global_coordinates().value[1].mean(1)
    kept = ~((0.5 < y) & (y < 0.5 + 1 / 128) & omit_row)
    return {name: ((field * weights).sum(1) / weights.sum(1))[kept] for name, field in fields.items()}


def report() -> None:
    runs = {(name, beta): solve(beta, example) for beta in (-200, 0, 200) for name, example in CRACKED.items()}
    for reading in product([False, True], repeat=3):
        mismatches = []
        for (name, beta), run in runs.items():
            fields = post_process(*run, *reading)
            for field, printed in PUBLISHED[name][str(beta)].items():
                for ours, text in zip((fields[field].max(), fields[field].min()), printed):
                    if float(f"{ours:.1e}") != float(text):
                        mismatches.append(f"{name}, beta {beta}, {field}: {ours:.3g} against {text}")
        print("recovered strain %s, plain mean %s, row lost %s:" % reading, 66 - len(mismatches), "of 66")
    print("The last reading misses:", *mismatches, sep="\n  ")
