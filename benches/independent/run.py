"""Solves the project's reference problems on scikit-fem, and compares the answers with the stored ones."""
import argparse
import json
import math
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import as_printed
import cited
import extensions
import paper
import released
import transient

HERE = Path(__file__).resolve().parent
# The tasks whose values are stored in a file, and the tasks that print their values.
STORED = {"paper": (paper.results, HERE.parents[1] / "crates/harness/tests/data/independent.json"),
          "extensions": (extensions.results, HERE / "extensions.json")}
PRINTED = {"intensity": cited.report_intensity, "cook": cited.report_cook, "tables": as_printed.report,
           "pole": cited.report_pole, "released": released.report, "transient": transient.report}
RELATIVE_TOLERANCE = 1e-6
# A field that vanishes has only round-off errors. The tolerances are 1e-9 of the load and of the strain that it causes.
STRESS_ROUND_OFF = 1e-5
STRAIN_ROUND_OFF = 1e-13


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Yields each number or string, with the keys that lead to it."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, f"{path}.{key}")
    else:
        yield path, value


def agrees(path: str, found: Any, stored: Any) -> bool:
    if not (isinstance(found, float) and isinstance(stored, float)):
        return found == stored
    round_off = STRESS_ROUND_OFF if ".extrema.T" in path else STRAIN_ROUND_OFF
    return math.isclose(found, stored, rel_tol=RELATIVE_TOLERANCE, abs_tol=round_off)


def compare(results: dict[str, Any], file: Path) -> bool:
    found = dict(leaves(results))
    stored = dict(leaves(json.loads(file.read_text())))
    differing = [path for path in stored | found if not agrees(path, found.get(path), stored.get(path))]
    for path in differing:
        print(f"{path[1:]}: {found.get(path)}, stored as {stored.get(path)}")
    print(f"{file.name}: {len(differing)} of {len(stored)} entries differ")
    return not differing


def main() -> None:
    tasks = [*STORED, *PRINTED]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", metavar="TASK", help=f"any of {', '.join(tasks)}; all if none is named")
    parser.add_argument("--write", action="store_true", help="replace the stored values")
    arguments = parser.parse_args()
    if unknown := set(arguments.tasks) - set(tasks):
        parser.error(f"no such task: {', '.join(sorted(unknown))}")
    # A trial step past the law's pole yields NaN on purpose, and is then shortened.
    warnings.simplefilter("ignore", RuntimeWarning)

    all_agree = True
    for task in arguments.tasks or tasks:
        began = time.perf_counter()
        if task in PRINTED:
            PRINTED[task]()
        else:
            solve, file = STORED[task]
            if arguments.write:
                file.write_text(json.dumps(solve(), indent=1) + "\n")
            else:
                all_agree &= compare(solve(), file)
        print(f"{task} took {time.perf_counter() - began:.0f} s\n", flush=True)
    sys.exit(0 if all_agree else 1)


if __name__ == "__main__":
    main()
