"""A sample's statistic and its p-value, against the definitions and against counting."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from statistic_definitions import by_definition

import exactband as eb
from exactband import Statistic
from exactband.enclosure import from_ball
from exactband.kernels.bounds import Bounds
from exactband.statistics.by_rank import LargestScore, Term
from exactband.statistics.observed import observe
from exactband.statistics.statistic import family_of

BY_RANK = [
    Statistic("durbin"),
    *(
        Statistic(name, ranks=r)
        for name in ("higher-criticism", "berk-jones", "equal-local")
        for r in (None, (2, 3))
    ),
]
ON_RANGE = [
    Statistic("kolmogorov", between=(0.2, 0.6)),
    Statistic("renyi", between=(0.25, 0.9)),
    Statistic("renyi"),
]
SIDES = ("upper", "lower", "both")


def seen_at(statistic, side, at, before=None):
    before = at if before is None else before
    floats = (np.array([float(u) for u in part]) for part in (before, at))
    return observe(statistic, side, *floats, lambda k: (Fraction(before[k]), Fraction(at[k])))


@pytest.mark.parametrize("statistic", [*BY_RANK, *ON_RANGE, Statistic("kuiper")], ids=str)
def test_the_statistic_is_as_defined(statistic):
    rng = np.random.default_rng(5)
    for side, n in itertools.product(SIDES[2 * (statistic.name == "kuiper") :], (3, 8, 40)):
        u = np.sort(rng.random(n)) ** rng.choice([0.3, 1, 3])
        seen = seen_at(statistic, side, u)
        assert seen.value == pytest.approx(by_definition(statistic, side, u)[0], rel=1e-11, abs=1e-14)
        if statistic not in ON_RANGE and seen.value:  # where there is no atom
            tail = statistic.distribution(n, side=side).enclose(seen.value, 10, tail=True)
            assert float(seen.tail(10)) == pytest.approx(float(tail), rel=1e-9)


def test_the_position_and_sign():
    u = [Fraction(k, 100) for k in (20, 41, 43, 44, 99)]
    found = [seen_at(Statistic("berk-jones"), side, u) for side in SIDES]
    assert [(seen.index, seen.sign) for seen in found] == [(3, 1), (4, -1), (4, -1)]
    assert seen_at(Statistic("berk-jones", ranks=(2, 2)), "upper", u).index is None
    assert seen_at(Statistic("kolmogorov", between=(0.5, 0.6)), "upper", u).index is None


def test_a_p_value_counts_the_atom_at_the_observed_value():
    middle = Statistic("kolmogorov", between=("1/4", "3/5"))
    for side, u, expected in (
        ("upper", 0.1, "1/4"),
        ("upper", 0.7, 1),
        ("lower", 0.7, "2/5"),
        ("lower", 0.1, 1),
    ):
        assert expected in from_ball(seen_at(middle, side, [u]).tail(12), 12)
    # T⁻ = 1 says that no draw is at or under the start of the range.
    assert "1/16" in from_ball(seen_at(Statistic("renyi", between=(0.5, 1)), "lower", [0.6] * 4).tail(12), 12)
    assert seen_at(Statistic("renyi"), "lower", [0.1, 0.6]).tail(12) == 1
    # From 0, Daniels's law holds for T⁺ > 1 although T⁻ is always 1.
    assert "1/5" in from_ball(seen_at(Statistic("renyi"), "both", [Fraction(1, 10), 0.9]).tail(12), 12)
    assert seen_at(Statistic("berk-jones", ranks=(1, 1)), "upper", [0.6, 0.7]).tail(12) == 1
    assert seen_at(Statistic("kuiper"), "both", [0.3]).tail(12) == 1


@pytest.mark.parametrize("name", ["higher-criticism", "berk-jones", "equal-local"])
def test_heights_at_and_near_the_ends(name):
    statistic, hair = Statistic(name), Fraction(1, 10**200)
    low, high = (seen_at(statistic, "both", u) for u in ([hair, 0.5, 0.75], [0.25, 0.5, 1 - hair]))
    assert low.value == high.value and (low.sign, high.sign) == (1, -1)
    assert low.tail(10).overlaps(high.tail(10)) and arb("1e-200") < low.tail(10) < arb("2e-198")
    impossible = seen_at(statistic, "both", [0, 0.5])
    assert impossible.value == math.inf and impossible.tail(8) == 0
    assert float(seen_at(statistic, "upper", [1 - hair] * 3).tail(8)) == pytest.approx(1)


def test_an_interval_of_values_gives_a_ball_that_holds_both_ends():
    for statistic in (
        Statistic("berk-jones"),
        Statistic("durbin"),
        Statistic("equal-local"),
        Statistic("kuiper"),
    ):
        for nudge in (1e-13, 0.05):
            small, large = (seen_at(statistic, "both", [0.06, 0.1, 0.2 - step]) for step in (0, nudge))
            ball = small.tail(15, up_to=large)
            assert ball.contains(small.tail(20)) and ball.contains(large.tail(20))
            assert ball.rad() < 100 * nudge


@pytest.mark.parametrize("statistic", BY_RANK, ids=str)
@pytest.mark.parametrize("side", SIDES)
def test_a_discrete_null_by_counting(statistic, side):
    # Heights of 1/5, 1/2 and 4/5 give ties between different ranks, and between the two sides.
    n, tops = 4, [Fraction(k, 10) for k in (0, 2, 5, 8, 10)]
    samples = np.array(list(itertools.combinations_with_replacement(range(4), n)))
    chances = [
        math.factorial(n)
        * math.prod((tops[j + 1] - tops[j]) ** k / math.factorial(k) for j, k in enumerate(counts))
        for counts in (np.bincount(sample).tolist() for sample in samples)
    ]
    values = by_definition(
        statistic, side, np.array(tops, float)[samples + 1], np.array(tops, float)[samples]
    )

    def onto(bounds):
        a = (max(t for t in tops if t <= x) for x in bounds.a.exact)
        return Bounds.of_fractions(a, (min(t for t in tops if t >= x) for x in bounds.b.exact))

    for k in np.unique(values.round(9), return_index=True)[1]:
        seen = seen_at(statistic, side, [tops[j + 1] for j in samples[k]], [tops[j] for j in samples[k]])
        expected = sum(itertools.compress(chances, values >= values[k] - 1e-9))
        assert expected in from_ball(seen.tail(12, onto), 12)


@pytest.mark.parametrize("statistic", [*ON_RANGE, Statistic("kuiper")], ids=str)
def test_some_statistics_have_no_form_for_atoms(statistic):
    with pytest.raises(eb.InputError, match=f"'{statistic.name}'.* only for a continuous null.*'durbin'"):
        family_of(statistic).require_form_for_atoms()


@pytest.mark.parametrize("statistic", [ON_RANGE[0], Statistic("kuiper"), *BY_RANK[:2]], ids=str)
def test_the_lower_side_reads_the_height_just_before(statistic):
    """That is how a null's rounding is counted: the two heights are moved apart."""
    plain, moved = (seen_at(statistic, "both", [0.55, 0.7], [0.55 + step, 0.7]) for step in (0, 0.01))
    assert moved.value >= plain.value + 0.009


def test_the_floats_have_slack_and_do_not_decide():
    # The floats favour the first observation by 1e-13, and the exact heights the second by 1e-20.
    exact = [Fraction(1, 3) - Fraction(1, 10), Fraction(2, 3) - Fraction(1, 10) - Fraction(1, 10**20)]
    floats = np.array([float(exact[0]), float(exact[1]) + 9e-14])
    seen = observe(Statistic("durbin"), "upper", floats, floats, lambda k: (exact[k],) * 2)
    assert (seen.threshold, seen.index) == (Fraction(2, 3) - exact[1], 1)


def test_a_near_tie_between_ranks_is_no_tie():
    # At n = 5, rank 2 at 1/5 and rank 5 at 4/5 have the same score.
    family, fifth, bracket = family_of(BY_RANK[1]), Fraction(1, 5), Fraction(1, 2**90)
    for nudge, expected in ((0, 4 * fifth), (Fraction(1, 2**120), None)):
        score = LargestScore(family, 5, (Term(2, fifth + nudge, 1, 1),))
        assert score.tied(5, (4 * fifth - bracket, 4 * fifth + bracket), 96) == expected


@pytest.mark.parametrize("statistic", BY_RANK, ids=str)
def test_the_key_for_ties_rises_with_the_score(statistic):
    family = family_of(statistic)
    assert family.tie_key(5, 3, Fraction(1, 10)) > family.tie_key(5, 3, Fraction(1, 5))


def test_the_last_observation_may_be_nearer_to_1_than_a_double_can_say():
    seen = seen_at(Statistic("equal-local"), "upper", [1 - Fraction(1, 10**400)])
    assert float(seen.tail(8)) == pytest.approx(1)


@pytest.mark.parametrize("way", [1, -1])
def test_kuipers_largest_steps_need_not_be_those_of_the_floats(way):
    hair = Fraction(1, 10**20)
    u = [Fraction(1, 4), Fraction(3, 4) + way * hair]
    floats = np.array([0.25, 0.75 - way * 5e-14])
    seen = observe(Statistic("kuiper"), "both", floats, floats, lambda k: (u[k], u[k]))
    assert (seen.threshold, seen.index, seen.sign) == (Fraction(1, 2) + hair, 1, -way)
