"""A printed formula and its range, from text in the author's letters to SymPy."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from sympy.printing.latex import greek_letters_set

from exactband.errors import InputError, brief
from exactband.files import numerals
from exactband.files.table_markup import undressed
from exactband.rationals import rational, to_sympy
from exactband.symbolic.arithmetic import parse_condition, parse_expression
from exactband.symbolic.constants import real
from exactband.symbolic.substitution import replaced
from exactband.symbolic.to_arb import as_sympy, compare
from exactband.verify import sums
from exactband.verify.brackets import outermost

_MOST_TERMS = 20_000
_LETTER = re.compile(
    rf"(?i)(?:[A-Za-z]|eps|(?:var)?(?:{'|'.join(greek_letters_set)}))(?:_?[0-9]+|_[A-Za-z])?"
)
_LEFT_SIDE = re.compile(r"[^\W\d][\w\u0304\u0332^+⁺]{0,8} ?(?:\((.{0,80})\))?")  # as in P(D ≤ d) =
_EVENT = re.compile(  # the factor on the statistic, the comparison, and the point
    r"(√ ?\(?n\)?|sqrt ?\(n\)|n)? ?[*·]? ?[CDKTV](?:_?[nNₙ\d]+|\^?\(?[-+⁺⁻]\)?){0,2} ?([<>]=?|[≤≥])([^<>≤≥]+)"
)
_COMPARISON = r"[<>=≤≥∈]|\\(?:[lg][et]|in)(?:q|qslant)?(?![a-z])"
_BEFORE_A_RANGE = r"(?:[,;]\s|,?\s*(?:\\q?quad|\\text\{ ?for ?\}|\bfor\b))+"
_DIVISOR = re.compile(r"/(\d+[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ](?:\^\w+|[²³⁴⁵⁶⁷⁸⁹ⁿ])?)(?![\w^!]|\*\*|(?<=e)[-+]\d)")
_KEYWORD = r"(?:if|else|and|or)\b"
_VARIANTS = str.maketrans("ϵϑϕµ⌋⌉", "εθφμ))") | str.maketrans({"⌊": " floor(", "⌈": " ceil("})
_NO_END = ("inf", "oo", "∞", "infinity")


class Statement(NamedTuple):
    """The parts of "P(D > d) = 2(1 - d)^n, d >= 5/6". All but the formula may be empty."""

    event: str
    formula: str
    range: str


class Event(NamedTuple):
    """That the statistic is above `point` or below it. Only P(T ≤ c) and P(T > c) are right-continuous."""

    is_tail: bool
    is_right_continuous: bool
    point: sympy.Expr


def statement_in(text: str) -> Statement:
    event, stated = "", ""
    text = text.strip("$ ")
    if (cut := outermost(_BEFORE_A_RANGE, text)) and re.search(_COMPARISON, text[cut.end() :]):
        text, stated = text[: cut.start()], text[cut.end() :].strip("$. ")
    if sign := outermost("(?<![<>=!])=(?!=)", text):
        left = _from_latex(text[: sign.start()]).replace("[", "(").replace("]", ")")
        if named := _LEFT_SIDE.fullmatch(left.strip()):
            text, event = text[sign.end() :], named[1] or ""
    return Statement(event.strip() * bool(re.search(_COMPARISON, event)), text.strip("$ "), stated)


def event_in(text: str, n: int | None) -> Event | None:
    """An event such as D ≤ d, √n·D > z or D < 1/(2n) + v."""
    if not (match := _EVENT.fullmatch(text)):
        return None
    factor, sign, point = match.groups()
    at = formula_in(f"({bracketed_divisors(point)})/({factor or 1})", ["e"], n)
    return Event(sign[0] in ">≥", sign in ("<=", "≤", ">"), at)


def bracketed_divisors(text: str) -> str:
    """Print often has 1/2n for 1/(2n), which a program would take for n/2."""
    return _DIVISOR.sub(r"/(\1)", text)


def formula_in(text: str, known: Collection[str], n: int | None) -> sympy.Expr:
    """The formula, in plain symbols. Where the sample size is known, the letter n stands for it."""
    if numerals.FRACTION.fullmatch(fraction := numerals.tidy(text).removesuffix("%")):
        return to_sympy(rational(fraction + "%" * text.endswith("%"), "printed"))
    source = spelled(text.removesuffix("."), known, n)
    try:
        claim = parse_expression(source, "printed", sorted(known), parameters=True)
    except InputError as error:
        raise InputError(str(error).replace(brief(source), brief(text), 1)) from None
    for symbol in claim.free_symbols:
        is_the_variable = len(known) == len(claim.free_symbols) == 1 and claim != symbol
        if symbol.name not in known and not _LETTER.fullmatch(symbol.name) and not is_the_variable:
            raise InputError(
                f"printed cannot be read as arithmetic, {brief(text)}: {brief(symbol.name)} is not a letter "
                "or a known function; write a product with *"
            )
    if _terms(claim) > _MOST_TERMS:
        raise InputError(f"printed would expand to over {_MOST_TERMS:,} terms: {brief(text)}")
    return claim


def range_in(on: Any, letters: Mapping[str, sympy.Symbol], n: int | None) -> sympy.Basic:
    """The condition that `on` states, in the symbols that `letters` gives for each name."""
    if on is None:
        return sympy.true
    symbols = set(letters.values())
    is_open = (False, False)
    if isinstance(on, str) and (interval := _interval_in(on)):
        on, is_open = interval
    elif isinstance(on, str) and re.search(_COMPARISON, on):
        text = spelled(bracketed_divisors(on), letters, n)
        while comma := outermost("[,;&](?: ?and)?", text):
            text = f"{text[: comma.start()]} and {text[comma.end() :]}"
        on = parse_condition(text, "on", letters)
    if isinstance(on, sympy.Interval) and len(symbols) == 1:
        on = on.as_relational(*symbols)
    if isinstance(on, sympy.logic.boolalg.Boolean) and not on.is_Symbol:
        if stray := {symbol.name for symbol in on.free_symbols} - set(letters):
            raise InputError(f"on holds {brief(min(stray))}, which is in neither formula")
        floats = {number: to_sympy(rational(number, "on")) for number in on.atoms(sympy.Float)}
        return replaced(on, {symbol: letters[symbol.name] for symbol in on.free_symbols} | floats)
    is_listed = isinstance(on, Iterable) and not isinstance(on, str | bytes | Mapping | Set)
    if not is_listed or len(ends := list(zip(range(3), on, strict=False))) != 2 or len(symbols) != 1:
        pair = "a pair (from, to) such as ('5/6', 1), or " * (len(symbols) == 1)
        example = " and ".join(f"0 <= {symbol} < 1" for symbol in sorted(symbols, key=str))
        raise InputError(f"on must be {pair}inequalities such as {example!r}, not {brief(on)}")
    (symbol,), low, high = symbols, _end(ends[0][1], "-", n), _end(ends[1][1], "", n)
    if low is not None and high is not None and compare(low, high) > 0:
        raise InputError(f"on=({brief(low)}, {brief(high)}) is an empty range; it must have from ≤ to")
    return sympy.And(
        *([] if low is None else [symbol > low if is_open[0] else symbol >= low]),
        *([] if high is None else [symbol < high if is_open[1] else symbol <= high]),
    )


def _interval_in(text: str) -> tuple[tuple[str, str], tuple[bool, bool]] | None:
    """The ends of "5/6, 1", "5/6..1" or "d ∈ (5/6, 1]", and whether each is left out."""
    text = re.sub(r"^\w+ *(?:∈|\bin\b) *", "", _from_latex(text).strip()).replace("..", ",")
    is_open = (False, False)
    if not outermost(",", text) and re.fullmatch(r"[(\[].*[)\]]", text):
        text, is_open = text[1:-1], (text[0] == "(", text[-1] == ")")
    if re.search(_COMPARISON, text) or not (comma := outermost(",", text)):
        return None
    return (text[: comma.start()], text[comma.end() :]), is_open


def _end(value: Any, sign: str, n: int | None) -> sympy.Expr | None:
    """One end of a range, or ``None`` if it is infinite."""
    if value is None or brief(value).strip("' +").lower() in (sign + word for word in _NO_END):
        return None
    if isinstance(value, str):
        value = spelled(bracketed_divisors(value), (), n)
    end: Fraction | sympy.Expr = real(value, "on")
    return as_sympy(end)


def _from_latex(text: str) -> str:
    if not re.search(r"[\\{$]", text):
        return text
    text = re.sub(r"\\(?:limits|[bB]igg?[lr]?)(?![a-z])|\\(?=[{}])", "", text)
    text = re.sub(r"\\([lr])(floor|ceil)", lambda end: "⌊⌋⌈⌉"[(end[1] == "r") + 2 * (end[2] == "ceil")], text)
    text = re.sub(r"(\\[dt]?frac) ?(\d) ?(?:(\w)|\{([^{}]*)\})", r"\1{\2}{\3\4}", text)
    text = re.sub(r"\\sqrt\[(\w+)\] ?\{([^{}]*)\}", r"((\2)^(1/\1))", text)
    text = re.sub(r"\{([^{}]*)\\choose([^{}]*)\}", r"\\binom{\1}{\2}", text)
    text = re.sub(r"\\[dt]?binom ?\{([^{}]*)\} ?\{([^{}]*)\}", r" binomial(\1, \2)", text)
    text = re.sub(r"(\\[dt]?frac ?(?:\{(?:[^{}]|\{[^{}]*\})*\} ?){2})", r"(\1)", text)
    text = re.sub(r"\}(?=[^\W_])", "} ", text).replace("*", "·")
    text = undressed(text, keeps_braces=True).replace("··", "^")
    return re.sub(r"\\(?=[A-Za-z])", " ", text.replace("{", "(").replace("}", ")"))


def spelled(text: str, known: Collection[str], n: int | None) -> str:
    """LaTeX as arithmetic, every product with its sign, n as its value, and sums written out."""
    text = _from_latex(re.sub("∑|Σ(?=_)", " sum", text))
    text = re.sub(r"√([0-9.]+|[^\W\d])", r"√(\1)", text.translate(_VARIANTS))
    text = re.sub("[Α-Ω]", lambda capital: unicodedata.name(capital[0], "?").split()[-1].title(), text)
    is_sized = n is not None and "n" not in known
    letters = {name for name in known if len(name) == 1} | ({"n"} if is_sized else set())

    def parted(match: re.Match[str]) -> str:
        word = match[0]
        is_product = set(word) <= letters or (is_sized and re.fullmatch("n[a-zα-ω]", word) and word != "nu")
        return "*".join(word) if is_product and word not in (*known, "pi", "ln") else word

    text = re.sub(r"(?<![^\W\d])[A-Za-zα-ω]{2,4}(?![^\W\d])", parted, text)
    text = re.sub(rf"(?<![^\W\d])(?!{_KEYWORD})([A-Za-zα-ω]+) +(?!{_KEYWORD})(?=[A-Za-zα-ω])", r"\1*", text)
    text = re.sub(r"(?<=[)!]) ?(?=[0-9])", "*", text)
    if is_sized:
        text = re.sub(r"(?<![A-Za-z_])[nN](?![A-Za-z_0-9])", f"({n})", text.replace("ⁿ", "^n"))
    return sums.written_out(text, known).replace("[", "(").replace("]", ")")


def _terms(node: Any) -> int:
    """A bound on the terms that expanding `node` forms, which stops counting past the limit."""
    counts = [_terms(argument) for argument in node.args]
    if node.is_Pow and node.exp.is_Rational:
        count = math.comb(math.ceil(abs(node.exp)) + counts[0] - 1, counts[0] - 1)
    else:
        count = math.prod(counts) if node.is_Mul else sum(counts)
    if isinstance(node, sympy.Expr) and len(node.free_symbols) == 1 and node.is_polynomial():
        count = min(count, _degree(node) + 1)
    return min(max(count, 1), _MOST_TERMS + 1)


def _degree(node: Any) -> int:
    if not node.free_symbols or node.is_Symbol:
        return int(node.is_Symbol)
    if node.is_Pow:
        return _degree(node.base) * int(node.exp)
    return int((sum if node.is_Mul else max)(map(_degree, node.args)))
