"""Sets our fit times beside FreeCAD's toBiArcs, on the same curves in the same run.

From the project's root, after `cargo build --release`:  freecadcmd benches/against_freecad.py
"""

import json
import os
import statistics
import subprocess
import timeit

import FreeCAD
import Part

PROGRAM = os.environ.get("ARCWRIGHT", "target/release/arcwright")
RUNS = 51
# These have uniform knots and no weights.
EXAMPLES = ("face", "knot", "curve-a")
DRAWINGS = ("lettering", "traced", "hatching")
SETTINGS = {"bisection": ["bisection"], "draft": ["fewest", "--effort", "draft"], "full": ["fewest"]}


def ours(path: str, settings: list[str]) -> dict:
    command = [PROGRAM, "compare", path, "--repeat", str(RUNS), "--format", "json", "--method", *settings]
    one_thread = {**os.environ, "RAYON_NUM_THREADS": "1"}
    return json.loads(subprocess.run(command, check=True, capture_output=True, env=one_thread).stdout)["rows"][0]


def spline(points: list[list[float]], degree: int) -> Part.BSplineCurve:
    curve = Part.BSplineCurve()
    curve.buildFromPoles([FreeCAD.Vector(*point, 0) for point in points], False, degree)
    return curve


def report(path: str, tolerance: float, curves: list[Part.BSplineCurve]) -> None:
    def fit() -> int:
        return sum(len(curve.toBiArcs(tolerance)) for curve in curves)

    theirs = statistics.median(timeit.repeat(fit, number=1, repeat=RUNS))
    print(f"{path} at {tolerance}: FreeCAD takes {fit()} segments and {theirs * 1e3:.2f} ms")
    for label, settings in SETTINGS.items():
        row = ours(path, [*settings, "--tol", str(tolerance)])
        print(f"  {label:10} {row['segments']:4} segments, {row['seconds'] / theirs:.2f} of the time", flush=True)


def read(path: str) -> dict:
    with open(path) as file:
        return json.load(file)


for path in (f"assets/examples/{name}.json" for name in EXAMPLES):
    document = read(path)
    report(path, document["tolerance"], [spline(each["points"], each["degree"]) for each in document["curves"][:1]])

for path in (f"benches/drawings/{name}.json" for name in DRAWINGS):
    # FreeCAD takes one smooth curve at a time, so it is given each Bézier piece.
    pieces = [
        spline(each["points"][first : first + each["degree"] + 1], each["degree"])
        for each in read(path)["curves"]
        for first in range(0, len(each["points"]) - 1, each["degree"])
    ]
    for tolerance in (0.02, 0.1):
        report(path, tolerance, pieces)
