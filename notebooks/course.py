"""Two helpers for the notebooks: `check` marks an exercise, and `table` lays out a few rows."""

import hashlib
import tomllib
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import sympy
from IPython.display import Markdown

EXERCISES = tomllib.loads(Path(__file__).with_name("exercises.toml").read_text(encoding="utf-8"))


def check(exercise, answer):
    """Say whether `answer` is right, and give a hint if it is not."""
    entry = EXERCISES[exercise]
    if answer is ...:
        print(f"Exercise {exercise}: put your answer in place of the dots.")
        return
    try:
        is_right = fingerprint(exercise, answer, entry.get("decimals")) == entry["fingerprint"]
    except (TypeError, ValueError, ZeroDivisionError):
        print(f"Exercise {exercise}: the answer should be a number, a SymPy expression or a list of numbers.")
        return
    print(f"Exercise {exercise}: " + ("right." if is_right else f"not yet. Hint: {entry['hint']}"))


def fingerprint(exercise, answer, decimals=None):
    """A hash that is the same for every way of writing an answer, and does not show the answer."""
    parts = answer if isinstance(answer, list | tuple) else [answer]
    values = [_exact(part) if decimals is None else f"{float(part):.{decimals}f}" for part in parts]
    return hashlib.sha256(f"{exercise} {values}".encode()).hexdigest()[:12]


def _exact(answer):
    """A number as a fraction, and a formula as its value at a point where no two sensible ones agree."""
    value = sympy.sympify(Fraction(answer) if isinstance(answer, str | Decimal) else answer, strict=True)
    if not isinstance(value, sympy.Expr):
        raise TypeError(answer)
    # Python makes 1/3 a float before SymPy sees it.
    value = value.xreplace({x: sympy.Rational(x).limit_denominator(10**7) for x in value.atoms(sympy.Float)})
    symbols = sorted(value.free_symbols, key=str)
    return str(value.subs({x: sympy.Rational(7919 + i, 10007) for i, x in enumerate(symbols)}).doit())


def table(header, rows):
    """A table, with SymPy values set as mathematics and floats rounded to four decimals."""
    lines = [header, ["---:"] * len(header), *rows]
    return Markdown("\n".join("| " + " | ".join(map(_cell, line)) + " |" for line in lines))


def _cell(value):
    if isinstance(value, sympy.Basic):
        return f"${sympy.latex(value)}$"
    return f"{value:.4f}" if isinstance(value, float) else str(value)
