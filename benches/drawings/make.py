"""Writes the benchmarks' drawings, each about 150 mm wide:  python3 benches/drawings/make.py"""

import cmath
import json
import math
import random
from pathlib import Path

# Glyph outlines on a grid, as in a TrueType font: a point marked * is a control point, and between
# two of those the curve passes halfway.
GLYPHS = {
    "a": [
        "6,0 6,8* 9,9 13,9 13,44 13,60* 0,58* 2,68* 24,70* 44,66* 46,48 46,10 46,6* 52,6 52,0 38,-1* 35,7 26,-2* 14,0",
        "22,12 33,10* 35,22 35,36 20,34* 19,15*",
    ],
    "r": ["0,0 0,5 8,6* 8,14 8,54 8,61* 0,62 0,67 19,70 19,56 26,71* 42,70* 43,56* 33,55* 26,62* 19,46 19,14 19,6* 29,5 29,0"],
    "c": ["46,14 40,-2* 8,-2* -2,34* 10,71* 38,71* 47,58* 37,50* 33,66* 14,64* 9,34* 16,6* 36,6* 43,17"],
    "s": ["2,2 1,20 6,20 9,4* 30,3* 34,22* 2,38* 2,68* 26,71* 38,66 38,50 33,50 31,66* 11,65* 10,48* 43,32* 41,0* 16,-3*"],
}


def curve(pieces: list[list[complex]]) -> dict:
    """A NURBS of Bézier pieces of one degree."""
    degree = len(pieces[0]) - 1
    points = [pieces[0][0]] + [point for piece in pieces for point in piece[1:]]
    return {
        "kind": "nurbs",
        "degree": degree,
        "points": [[round(point.real, 3), round(point.imag, 3)] for point in points],
        "knots": [0] + [knot for knot in range(len(pieces) + 1) for _ in range(degree)] + [len(pieces)],
        "closed": abs(points[0] - points[-1]) < 1e-9,
    }


def quadratics(outline: str) -> list[list[complex]]:
    marked = [(complex(*map(int, word.rstrip("*").split(","))), word.endswith("*")) for word in outline.split()]
    pieces = []
    for index, (point, is_control) in enumerate(marked):
        before, is_before_control = marked[index - 1]
        after, is_after_control = marked[(index + 1) % len(marked)]
        if is_control:
            start = (before + point) / 2 if is_before_control else before
            pieces.append([start, point, (after + point) / 2 if is_after_control else after])
        elif not is_after_control:
            pieces.append([point, (point + after) / 2, after])
    return pieces


def lettering() -> list[dict]:
    curves = []
    for line, word in enumerate(["arcs", "scarcars", "carssacrarcsscar"]):
        scale = 150 / (56 * len(word))
        for place, letter in enumerate(word):
            origin = complex(56 * place * scale, [50, 20, 0][line])
            for outline in GLYPHS[letter]:
                curves.append(curve([[origin + point * scale for point in piece] for piece in quadratics(outline)]))
    return curves


def traced() -> list[dict]:
    """Blots on pixels of 0.25 mm, with a cubic through every few pixels of the rim, as a tracer leaves them."""
    rng, curves = random.Random(1), []
    for blot in range(6):
        waves = [(order, rng.uniform(0, 5 / order), rng.uniform(0, math.tau)) for order in range(2, 14)]
        rim = []
        for angle in (math.tau * step / 90 for step in range(90)):
            radius = 18 + sum(height * math.sin(order * angle + phase) for order, height, phase in waves)
            point = complex(25 + 50 * (blot % 3), 50 * (blot // 3)) + cmath.rect(radius, angle)
            rim.append(complex(round(point.real * 4), round(point.imag * 4)) / 4)
        fours = [[rim[(index + step) % len(rim)] for step in range(4)] for index in range(len(rim))]
        curves.append(curve([[b, b + (c - a) / 6, c - (d - b) / 6, c] for a, b, c, d in fours]))
    return curves


def hatching() -> list[dict]:
    """Two families of wavy strokes that cross each other."""
    curves = []
    for slant, count in ((1, 40), (cmath.rect(0.6, 1.2), 24)):
        for stroke in range(count):
            def at(x: float) -> complex:
                return complex(x, 1.6 * stroke + 5 * math.sin(x / 11 + stroke / 7)) * slant + (slant != 1) * (3 * stroke + 40)

            ends = [(at(x), (at(x + 0.01) - at(x - 0.01)) * 250) for x in range(0, 151, 15)]
            curves.append(curve([[a, a + out, b - into, b] for (a, out), (b, into) in zip(ends, ends[1:])]))
    return curves


for draw in (lettering, traced, hatching):
    rows = ",\n".join(json.dumps(each, separators=(",", ":")) for each in draw())
    Path(__file__).with_name(f"{draw.__name__}.json").write_text(f'{{"version": 1, "curves": [\n{rows}\n]}}\n')
