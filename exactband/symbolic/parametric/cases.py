"""The pieces of a closed form: all of them, or the one at a point."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cmp_to_key, partial

from exactband.errors import InputError
from exactband.kernels.routes.costs import derivations as costs
from exactband.progress import track
from exactband.symbolic.parametric import steck
from exactband.symbolic.parametric.axis import Axis, Root
from exactband.symbolic.parametric.cells import Cell, Space, Survey, Tile, contains, space_of, touch
from exactband.symbolic.parametric.comparisons import Judge, signs_at
from exactband.symbolic.parametric.cover import Cover, Region
from exactband.symbolic.parametric.family import Family, Settled
from exactband.symbolic.parametric.field import Ratio, Scalar, sign, to_expression, value_at
from exactband.symbolic.parametric.inequalities import Inequality, against_zero, region_of, relation_of
from exactband.symbolic.parametric.plane import NotLinearError
from exactband.time_limit import require_affordable

_MOST_DIRECTIONS = 64  # tried from a point on a boundary
_STEEPNESS = 1009  # the ratio of neighbouring steps of a direction; a prime, to be unlike any boundary's
ONE_PIECE = "For one piece, give a point with at= (--at). For a number, use subs and then enclose(digits)."
_A_NUMBER = "For a number, give every parameter a value with subs, and use enclose(digits)."


@dataclass(frozen=True)
class Case:
    """`formula` holds wherever all the inequalities of any one of `regions` do."""

    formula: Scalar  # or a SymPy expression, if it is already written as it should be shown
    regions: tuple[tuple[Inequality, ...], ...]


def every_case(family: Family) -> list[Case]:
    """Cases that cover every point at which the band is defined."""
    if not family.parameters:
        return [case_at(family, ())]
    if len(family.parameters) > 2:
        raise InputError(
            f"every piece can be given for one parameter or two, and this band has {_names(family)}. "
            "Give a point with at= (--at) for the piece there, or fix some parameters with subs."
        )
    space, formulas = space_of(family), _Formulas(family, ONE_PIECE)
    survey, tiles = Survey(family, space), list[Tile]()
    for tile in track(survey.tiles(), "Regions"):
        tiles.append(tile)
        is_wide = tile.cell.dimension == space.dimension
        formulas.charge(tile.settled if is_wide else None, survey.wide_cells / len(tiles) if is_wide else 1)
    left = {tile: [tile.cell] for tile in tiles if tile.settled}
    if not left:
        raise _nowhere(family)
    cover, found = Cover(space, tiles), list[tuple[Scalar, Region, Cell]]()
    for dimension in range(space.dimension, -1, -1):
        for formula, cells in track(_grouped(left, dimension, space, formulas), "Pieces"):
            for region in cover.regions(cells, partial(formulas.holds, formula)):
                found.append((formula, region, next(cell for cell in cells if not region.divide(cell)[1])))
                for tile in cover.near(region):
                    left[tile] = [part for cell in left.get(tile, ()) for part in region.divide(cell)[1]]
    return _in_order(space, found)


def case_at(family: Family, point: Sequence[Scalar]) -> Case:
    """The case that holds at `point`. For one parameter, or two with straight boundaries, all of it."""
    judge, settled = judge_at(family, point)
    formulas = _Formulas(family, _A_NUMBER if point else "For proved digits, use enclose(digits).")
    formula = formulas.of(settled)
    # Under one line, a comparison changes where the band ends, where P becomes 0 or 1, or where a single
    # bound leaves [0, 1]. A band with that bound has a smaller P than one without, so no neighbour merges.
    is_whole = family.is_one_plain_line and not settled.is_trivial and all(judge.seen.values())
    if len(point) in (1, 2) and not is_whole:
        try:
            if regions := _grown(family, point, formula, formulas):
                return Case(formula, regions)
        except NotLinearError:
            pass
    if settled.is_impossible:
        judge = Judge(family.factoring, judge.signs)
        family.settle_for_probability(judge)
    return Case(formula, (region_of(judge, point),))


def judge_at(family: Family, point: Sequence[Scalar]) -> tuple[Judge, Settled]:
    """The bounds at `point`. On a boundary they are those of a neighbouring region that takes it in."""
    judge = Judge(family.factoring, signs_at(family.field, point))
    settled = family.settle(judge)
    if settled is None:
        at = ", ".join(
            f"{symbol} = {to_expression(x)}" for symbol, x in zip(family.parameters, point, strict=True)
        )
        if family.is_in_range(judge):
            raise InputError(
                f"the band is not defined{' at ' * bool(at)}{at}: a denominator is zero, a width is "
                "negative, or an upper line goes below 0 or a lower line above 1"
            )
        raise InputError(
            f"the point {at} lies outside the range that where and the symbols' assumptions allow"
        )
    if all(judge.seen.values()):
        return judge, settled
    found = []
    for direction in itertools.islice(_directions(len(point)), _MOST_DIRECTIONS):
        beside = Judge(family.factoring, signs_at(family.field, point, direction))
        if (nearby := family.settle(beside)) and all(map(judge.signs, beside.strict)):
            if not nearby.is_trivial:
                return beside, nearby
            found.append((beside, nearby))
    return found[0] if found else (judge, settled)


def only_point(family: Family) -> Sequence[Scalar]:
    """A point of the one region where the probability is neither 0 nor 1, if there is just one."""
    if not family.parameters:
        return ()
    found: dict[Settled, Sequence[Scalar]] = {}
    trivial: list[Sequence[Scalar]] = []
    if len(family.parameters) <= 2:
        space = space_of(family)
        try:
            for tile in Survey(family, space).tiles():
                if tile.settled and tile.cell.dimension == space.dimension:
                    if tile.settled.is_trivial:
                        trivial.append(tile.cell.sample.coordinates)
                    elif found.setdefault(tile.settled, tile.cell.sample.coordinates) and len(found) > 1:
                        break
            else:
                if not (found or trivial):
                    raise _nowhere(family)
                return next(iter(found.values() or trivial))
        except NotLinearError:
            pass
    values = map(to_expression, next(iter(found.values()))) if found else ["…"] * len(family.parameters)
    example = ",".join(f"{symbol}={x}" for symbol, x in zip(family.parameters, values, strict=True))
    raise InputError(
        f"the steps take different forms for different values of {_names(family)}. "
        f'Say which you want by a point, as in at="{example}" or --at {example}'
    )


class _Formulas:
    """The formula for each form of the bounds, made once, and paid for before it is made."""

    def __init__(self, family: Family, advice: str) -> None:
        self.family, self._advice = family, advice
        self._made: dict[Settled, Scalar] = {}
        self._charged: dict[Settled, steck.Expansion] = {}
        self._seconds, self._tiles = 0.0, 0

    def charge(self, settled: Settled | None, growth: float = 1) -> None:
        """Count one more cell and its formula. There are `growth` times as many cells as were counted."""
        self._tiles += 1
        self._seconds += costs.cell_seconds(self.family.n, self._tiles, self.family.field.has_constants)
        if settled and not settled.is_trivial and settled not in self._charged:
            self._charged[settled] = expansion = steck.Expansion(self.family.field, settled)
            self._seconds += costs.formula_seconds(expansion.size())
        what = "even part of the closed form" if growth > 1 or len(self._charged) > 1 else "the formula"
        require_affordable(self._seconds * max(growth, 1), f"{what} at n = {self.family.n:,}", self._advice)

    def of(self, settled: Settled) -> Scalar:
        if settled not in self._made:
            self.charge(settled)
            paid = self._charged.get(settled)
            self._made[settled] = (
                paid.probability() if paid else steck.probability(self.family.field, settled)
            )
        return self._made[settled]

    def holds(self, formula: Scalar, tile: Tile, part: Cell, dimension: int) -> bool:
        """Whether `formula` is the probability on `part` of `tile`, given a region of `dimension` for it."""
        if tile.settled is None or self._has_pole(formula, part):
            return False
        if part.dimension < dimension and tile.is_continuous:
            return True  # P is continuous in the bounds, and the part lies on the region's boundary
        if tile.settled not in self._made and self._differs_at(
            formula, tile.settled, part.sample.coordinates
        ):
            return False
        other = self.of(tile.settled)
        if other == formula or part.dimension == len(self.family.parameters):
            return bool(other == formula)
        (top, bottom), (other_top, other_bottom) = map(self.family.field.parts, (formula, other))
        return bool(part.vanishes(top * other_bottom - other_top * bottom))

    def _has_pole(self, formula: Scalar, part: Cell) -> bool:
        if not isinstance(formula, Ratio) or formula.bottom.is_one():
            return False
        return any(
            (sides := part.corner_sides(wall)) == {0} or sides >= {-1, 1}
            for factor in self.family.factoring.poles(formula)
            for wall in part.space.walls(factor)
        )

    def _differs_at(self, formula: Scalar, settled: Settled, point: Sequence[Scalar] | None) -> bool:
        """A quick test in numbers, which spares making a neighbour's formula."""
        if point is None or settled.is_trivial:
            return False
        at = partial(value_at, point=point)
        numbers = Settled(tuple(map(at, settled.a)), tuple(map(at, settled.b)), settled.first)
        return bool(sign(steck.probability(self.family.field, numbers) - at(formula)))


def _grouped(
    left: dict[Tile, list[Cell]], dimension: int, space: Space, formulas: _Formulas
) -> list[tuple[Scalar, list[Cell]]]:
    """The uncovered cells of one dimension, by their formula."""
    groups: dict[Scalar, list[Cell]] = {}
    chosen = [(tile, cell) for tile, cells in left.items() for cell in cells if cell.dimension == dimension]
    for tile, cell in track(chosen, "Formulas"):
        assert tile.settled
        shared = groups if dimension < space.dimension else ()
        formula = next((f for f in shared if formulas.holds(f, tile, cell, dimension)), None)
        groups.setdefault(formulas.of(tile.settled) if formula is None else formula, []).append(cell)
    return list(groups.items())


def _grown(
    family: Family, point: Sequence[Scalar], formula: Scalar, formulas: _Formulas
) -> tuple[tuple[Inequality, ...], ...]:
    """The regions of `formula` that hang together with `point`. Only cells that touch them are looked at."""
    space = space_of(family)
    survey, start = Survey(family, space), space.point(point)
    survey.pending.remove(home := next(cell for cell in survey.pending if contains(cell, start)))
    tiles = [survey.tile(home, start)]
    frontier, accepted = [tiles[0].cell], [tiles[0].cell]
    while frontier:
        reached = frontier.pop()
        while near := [cell for cell in survey.pending if touch(cell, reached)]:
            for cell in near:
                survey.pending.remove(cell)
                tiles.append(survey.tile(cell, cell.sample))
                formulas.charge(None)
        for tile in sorted(tiles, key=lambda tile: -tile.cell.dimension):
            cell, widest = tile.cell, accepted[-1].dimension
            is_candidate = cell.dimension >= widest and cell not in accepted and touch(cell, reached)
            if is_candidate and formulas.holds(formula, tile, cell, cell.dimension):
                frontier.append(cell)
                accepted.append(cell)
    cover = Cover(space, [*tiles, *map(Tile, survey.pending)])
    members = [cell for cell in accepted if cell.dimension == accepted[-1].dimension]
    regions = list(cover.regions(members, partial(formulas.holds, formula)))
    holding = [region for region in regions if region.divide(start)[0]]
    return tuple(_written(space, region) for region in (regions if holding and len(point) == 2 else holding))


def _in_order(space: Space, found: list[tuple[Scalar, Region, Cell]]) -> list[Case]:
    """From left to right; for two parameters, with the regions of one formula together."""
    if isinstance(space, Axis):
        order = cmp_to_key(Root.compare)
        found.sort(key=lambda item: order(item[2].sample.low))
        return [Case(formula, (_written(space, region),)) for formula, region, _ in found]
    size = cmp_to_key(lambda one, other: sign(operator.sub(one, other)))
    found.sort(key=lambda item: (-item[2].dimension, *map(size, item[2].sample.coordinates[::-1])))
    regions: dict[Scalar, list[tuple[Inequality, ...]]] = {}
    for formula, region, _ in found:
        regions.setdefault(formula, []).append(_written(space, region))
    return [Case(formula, tuple(each)) for formula, each in regions.items()]


def _written(space: Space, region: Region) -> tuple[Inequality, ...]:
    relations = [(wall, relation_of(side, (wall, side) in region.strict)) for wall, side in region.sides]
    if isinstance(space, Axis):
        return tuple(
            Inequality(space.field.parameters[0], relation, root.exact) for root, relation in relations
        )
    return tuple(against_zero(space.polynomial(line), relation) for line, relation in relations)


def _directions(count: int) -> Iterator[list[int]]:
    """Ways out of a point, with every parameter growing first."""
    for signs in itertools.product((1, -1), repeat=count):
        for first in range(count):
            yield [way * _STEEPNESS ** ((i - first) % count) for i, way in enumerate(signs)]


def _nowhere(family: Family) -> InputError:
    def decide(judge: Judge) -> Settled | None:
        return Settled((), (), ()) if family.is_in_range(judge) else None

    if not any(tile.settled for tile in Survey(family, space_of(family), decide).tiles()):
        return InputError(
            f"where is contradictory: no value of {_names(family)} meets all its conditions and the "
            "symbols' own assumptions"
        )
    return InputError(
        f"the band is defined nowhere on the range of {_names(family)}: at each point a denominator is zero, "
        "a width is negative, or an upper line goes below 0 or a lower line above 1"
    )


def _names(family: Family) -> str:
    *others, last = map(str, family.parameters)
    return f"{', '.join(others)} and {last}" if others else last
