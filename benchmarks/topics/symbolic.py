"""Closed forms of bands with symbols. Each job runs to the SymPy expression."""

import exactband as eb
from benchmarks.job import Outcome, timed
from benchmarks.rows import Row

POINT = {"p": "3/2", "q": "1/10"}

ROWS = [
    Row(
        "upper line px + q, one piece, n = 8",
        ("topics.symbolic.one_piece", 8, False),
        ("topics.symbolic.sympy_integrate", 8),
        "`sympy.integrate`",
        ratio=100,
    ),
    Row(
        "the same with `where`, so by the route for any band",
        ("topics.symbolic.one_piece", 8, False, True),
        ("topics.symbolic.sympy_integrate", 8),
        "`sympy.integrate`",
    ),
    Row("upper line px + q, one piece, n = 400", ("topics.symbolic.one_piece", 400, False)),
    Row(
        "px + q and its mirror image, every piece, n = 10",
        ("topics.symbolic.every_piece", 10),
        seconds=10,
        megabytes=1000,
    ),
    Row(
        "px + q and its mirror image, one piece, n = 50",
        ("topics.symbolic.one_piece", 50, True),
        seconds=3,
        megabytes=1000,
    ),
    Row("Simes's identity, n = 200", ("topics.symbolic.simes", 200), seconds=5, megabytes=1000),
]


def one_piece(n, is_mirrored, where=None):
    def work(p, q):
        return _lines(n, p, q, is_mirrored).closed_form(where=where, at=POINT).pieces

    return Outcome(_timed(work)[0])


def every_piece(n):
    return Outcome(_timed(lambda p, q: _lines(n, p, q, True).closed_form().expression)[0])


def simes(n):
    def work(alpha, _):
        return eb.Band.from_bounds([i * alpha / n for i in range(1, n + 1)], None).closed_form().pieces

    seconds, pieces = _timed(work)
    return Outcome(seconds, failed="" if str(pieces[1][1]) == "1 - p" else "not Simes's formula")


def sympy_integrate(n):
    """The same recursion, on bounds that are clipped by hand, to the same factored formula."""
    import sympy

    t, point = sympy.Symbol("t"), {sympy.Symbol(name): sympy.Rational(x) for name, x in POINT.items()}

    def work(p, q):
        polynomial = sympy.Integer(1)
        for i in range(1, n + 1):
            a = (sympy.Rational(i, n) - q) / p
            polynomial = sympy.integrate(polynomial, (t, a if a.subs(point) > 0 else 0, t))
        return sympy.factor(sympy.factorial(n) * polynomial.subs(t, 1))

    seconds, formula = _timed(work)
    is_right = formula == _lines(n, *point, False).closed_form(at=POINT).pieces[0][1]
    return Outcome(seconds, failed="" if is_right else "a different formula")


def estimates():
    """For `python -m benchmarks.costs`."""
    import sympy

    from exactband.derivations import determinant, recursion
    from exactband.derivations.setting import InSymbols
    from exactband.kernels.routes.costs.derivations import formula_seconds
    from exactband.symbolic.bounds import SymbolicBounds

    p, q = sympy.symbols("p q")
    small, large = (SymbolicBounds(n, upper=(p, q), lower=(p, 1 - p - q)) for n in (12, 40))
    setting, wide = InSymbols(small, "both", POINT), InSymbols(large, "both", POINT)
    yield "one piece in p and q, n = 40", formula_seconds(wide.size("both")), lambda: wide.expansion("both")
    yield (
        "recursion in p and q, n = 12",
        setting.recursion_seconds("both"),
        lambda: recursion.of_bounds(small, "both", POINT).to_text(),
    )
    yield (
        "determinant in p and q, n = 12",
        setting.determinant_seconds("both"),
        lambda: determinant.of_bounds(small, "both", POINT).to_json(),
    )


def _lines(n, p, q, is_mirrored):
    return eb.Band.linear(n, upper=(p, q), lower=(p, 1 - p - q) if is_mirrored else None)


def _timed(work):
    """As `timed`, once a tiny job on each side has done their lazy imports, and with SymPy's cache empty."""
    import sympy

    x, y, z = sympy.symbols("x y z")
    _ = (
        _lines(2, x, y, True).closed_form().expression,
        sympy.factor(sympy.integrate(z - y / x, (z, y / x, z))),
    )
    sympy.core.cache.clear_cache()
    return timed(lambda: work(*sympy.symbols("p q")))
