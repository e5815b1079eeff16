"""Documents as LaTeX fragments, which compile under pdfLaTeX with amsmath and longtable."""

from __future__ import annotations

import re
import unicodedata

from exactband.display.document import (
    Block,
    Document,
    Equation,
    Heading,
    Inline,
    Math,
    Matrix,
    Paragraph,
    Table,
    lines_of,
    parts,
    plain,
)
from exactband.display.text import printable

_LINE = 72  # characters of plain text that fill a line of an article
_LONG_TABLE = 35  # rows; a longer table may break across pages
_WIDE_CELL = 20  # characters; a wider column wraps if the table is wider than a line
_GAP = 3  # characters between columns

_MATH = {
    **dict(zip("αβγδεηθλμπρσφχΔΣΦ", [
        r"\alpha", r"\beta", r"\gamma", r"\delta", r"\epsilon", r"\eta", r"\theta", r"\lambda", r"\mu",
        r"\pi", r"\rho", r"\sigma", r"\varphi", r"\chi", r"\Delta", r"\Sigma", r"\Phi",
    ], strict=True)),
    **{"−": "-", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "±": r"\pm", "×": r"\times"},
    **{"·": r"\cdot", "√": r"\surd", "∞": r"\infty", "→": r"\to", "⋮": r"\vdots", "∫": r"\int"},
    **{"<": "<", ">": ">", "|": "|", "†": r"\dagger", "½": r"\frac12", "⁻": "{}^-", "ⁿ": "{}^n", "⁺": "{}^+"},
    **{mark: f"{{}}^{digit}" for digit, mark in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{mark: f"{{}}_{digit}" for digit, mark in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}  # fmt: skip
_TEXT = {
    **{mark: "\\" + mark for mark in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "…": r"\dots{}"},
    **{"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "§": r"\S{}", "\xa0": "~"},
    # After a row's \\, a bare [ or * would be read as its argument.
    **{"[": "{[}", "]": "{]}", "*": "{*}"},
    **{mark: f"${command}$" for mark, command in _MATH.items()},
}
_OVER_OR_UNDER = {"\u0304": "bar", "\u0332": "underline", "\u0302": "hat"}


def escape(text: str) -> str:
    """`text` as LaTeX that prints it. A character that pdfLaTeX lacks is shown by its code point."""
    return re.sub(
        "([A-Za-zα-ω])([\u0304\u0332\u0302])|.", _escaped, unicodedata.normalize("NFC", printable(text))
    )


def to_latex(document: Document) -> str:
    return "\n\n".join(map(_block, document)) + "\n"


def equation_body(equation: Equation, line: int = _LINE) -> list[str]:
    """The rows of an aligned display."""
    rows = [
        " ".join(term.latex for term in terms)
        for terms in lines_of(equation.terms, line, len(equation.left.text))
    ]
    start = f"{equation.left.latex} &= " if equation.left.latex else "& "
    return [start + rows[0], *(r"&\quad {}" + row for row in rows[1:])]


def matrix_body(matrix: Matrix) -> str:
    rows = (" & ".join(entry.latex for entry in row) for row in matrix.rows)
    return "\\begin{pmatrix}\n" + " \\\\[3pt]\n".join(rows) + "\n\\end{pmatrix}"


def _escaped(match: re.Match[str]) -> str:
    if match[1]:
        letter = _MATH.get(match[1], match[1] if match[1].isascii() else "?")
        return rf"$\{_OVER_OR_UNDER[match[2]]}{{{letter}}}$"
    mark = match[0]
    if mark in _TEXT:
        return _TEXT[mark]
    if mark.isascii() or ("À" <= mark <= "ÿ" and mark not in "ÐÞðþ"):
        return mark
    return f"U+{ord(mark):04X}"


def _inline(content: Inline) -> str:
    return "".join(f"${part.latex}$" if isinstance(part, Math) else escape(part) for part in parts(content))


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return rf"\subsection*{{{_inline(block.content)}}}"
    if isinstance(block, Paragraph):
        return rf"\noindent {_inline(block.content)}"
    if isinstance(block, Equation):
        rows = equation_body(block)
        if block.note:
            note = rf"\qquad \text{{{_inline(block.note)}}}"
            if (
                len(rows) == 1
                and sum(len(term.text) for term in block.terms) + len(plain(block.note)) < _LINE
            ):
                rows[0] += " " + note
            else:
                rows.append("&" + note)
        return "{\\allowdisplaybreaks\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}}"
    if isinstance(block, Matrix):
        return rf"\[ {matrix_body(block)} \]"
    return _table(block)


def _table(table: Table) -> str:
    columns = max(map(len, [table.header, *table.rows]))
    widths = [
        max(len(plain(row[i])) for row in [table.header, *table.rows] if i < len(row)) for i in range(columns)
    ]
    is_too_wide = sum(widths) + _GAP * columns > _LINE
    wide = [width > _WIDE_CELL and is_too_wide for width in widths]
    taken = sum(width for width, wraps in zip(widths, wide, strict=True) if not wraps) + _GAP * columns
    share = max(1 - taken / _LINE, 0.25) / max(sum(wide), 1)
    layout = "".join(
        rf"p{{{share:.2f}\linewidth}}" if wraps else side
        for wraps, side in zip(wide, table.align.ljust(columns, "l"), strict=False)
    )
    lines = [" & ".join(map(_inline, row)) + r" \\" for row in table.rows]
    is_long = len(lines) * (3 if any(wide) else 1) > _LONG_TABLE
    if table.header:
        lines = [
            " & ".join(map(_inline, table.header)) + r" \\ \hline" + (r" \endhead" if is_long else ""),
            *lines,
        ]
    name = "longtable" if is_long else "tabular"
    return "\n".join([rf"\begin{{{name}}}{{{layout or 'l'}}}", *lines, rf"\end{{{name}}}"])
