import csv
import math
from fractions import Fraction

import pytest


@pytest.fixture
def michelson(data):
    return data / "michelson-1879.csv"


def test_quantile_as_text_and_json(cli, michelson):
    assert "840 (rank 40)" in cli("quantile", michelson).out
    result = cli("quantile", michelson, "-p", "1/2", "--confidence", "95%", "--format", "json").json
    assert (result["low"], result["high"], result["ranks"], result["ties"]) == (840, 870, [40, 61], True)
    exact = Fraction(sum(math.comb(100, k) for k in range(40, 61)), 2**100)
    assert Fraction(result["coverage"]) == exact
    assert (
        Fraction(result["coverage_enclosure"]["low"])
        <= exact
        <= Fraction(result["coverage_enclosure"]["high"])
    )


def test_an_infinite_end_in_json_and_csv(cli, michelson):
    arguments = ["quantile", michelson, "-p", 0.99, "--limits", "upper", "--format"]
    result = cli(*arguments, "json").json
    assert (result["low"], result["high"], result["least_n"]) == ("-inf", "inf", 299)
    (row,) = csv.DictReader(cli(*arguments, "csv").out.splitlines())
    assert (row["low"], row["ranks_low"], row["ranks_high"]) == ("-inf", "0", "101")


def test_a_long_coverage_is_given_only_when_asked_for(cli, tmp_path):
    path = tmp_path / "long.txt"
    path.write_text("\n".join(map(str, range(20_000))))
    assert cli("quantile", path, "--format", "json").json["coverage"] is None
    assert len(cli("quantile", path, "--format", "json", "--exact").json["coverage"]) > 12_000
    assert len(cli("quantile", path).out) < 500 < 12_000 < len(cli("quantile", path, "--exact").out)


def test_fraction_by_both_methods(cli, michelson):
    arguments = ["fraction", michelson, "--between", 700, 1000]
    assert "0.9072" in cli(*arguments).out
    result = cli(*arguments, "--method", "wolfowitz", "--format", "json").json
    assert (round(result["estimate"], 6), round(result["low"], 6), result["high"]) == (0.942252, 0.905910, 1)
    assert result["outside"]["high"] == pytest.approx(1 - result["low"])
    assert 0.9 < result["coverage"] < 0.96


def test_infinite_and_negative_limits(cli, michelson, tmp_path):
    mirrored = tmp_path / "mirrored.txt"
    mirrored.write_text("\n".join(f"-{line}" for line in michelson.read_text().split()[1:]))
    for path, between, low in [
        (michelson, ["700", "inf"], 0.9502),
        (mirrored, ["-inf", "-700"], 0.9502),
        (mirrored, ["-1e3", "−700"], 0.9073),
    ]:
        assert round(cli("fraction", path, "--between", *between, "--format", "json").json["low"], 4) == low


def test_the_assumptions_give_g(cli, michelson):
    options = ["--between", 900, "inf", "--method", "wolfowitz", "-d", 50, "-C", 50, "--format", "json"]
    result = cli("fraction", michelson, *options).json
    assert result["between"] == [900, "inf"]
    assert result["low"] == pytest.approx((1 + math.erf(math.sqrt(0.5))) / 2)


@pytest.mark.parametrize("command", [["quantile"], ["fraction", "--between", 700, "inf"]])
def test_plots_and_latex_are_saved(cli, michelson, tmp_path, command):
    picture, text = tmp_path / "out.svg", tmp_path / "out.tex"
    assert cli(*command, michelson, "--plot", picture, "--format", "latex", "-o", text).out == ""
    assert "<svg" in picture.read_text()
    assert r"95\%" in text.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["quantile", "-p", 50], "-p must lie strictly between 0 and 1"),
        (["quantile", "--confidence", 95], "write 0.95"),
        (["fraction", "--between", 9, 1], "--between must give the lower limit first"),
        (["fraction", "--between", "a", 1], "each limit in --between"),
    ],
)
def test_bad_input_exits_with_2(cli, michelson, arguments, message):
    outcome = cli(*arguments, michelson)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
