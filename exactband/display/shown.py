"""The base of every result: one document, shown as text, in Jupyter and as LaTeX."""

from __future__ import annotations

from abc import ABC, abstractmethod

from exactband.display.document import Document
from exactband.display.html import to_html
from exactband.display.latex import to_latex
from exactband.display.text import to_text


class Shown(ABC):
    """Declare a subclass with ``@dataclass(frozen=True, repr=False)`` to keep this ``repr``."""

    @abstractmethod
    def _document(self, full: bool) -> Document:
        """What the result says. Unless `full`, it stays about a screen long at any n."""

    def __repr__(self) -> str:
        return to_text(self._document(full=False))

    def _repr_html_(self) -> str:
        return to_html(self._document(full=False))

    def to_latex(self) -> str:
        """The whole result as a LaTeX fragment, which needs amsmath and longtable."""
        return to_latex(self._document(full=True))
