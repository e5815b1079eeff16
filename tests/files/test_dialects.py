"""Random tables with awkward text, written by the csv module and by pandas, give back the column written."""

import csv
import gzip
import io
import random

import pandas as pd
import pytest
from saved_forms import read

import exactband as eb
from exactband.files import decoding, long_files, source
from exactband.files.reader import read_grid

AWKWARD = [
    *["Ann", "Lee, Bob", "1; 2; 3", "4,5", "a\tb", "7\t8", 'say "when"', '5"', '"', "two\nlines", "x\n12, y"],
    *["1|2|3", "", " ", " padded ", "R&D", "3 & 4", "Average", "Somme", "total cost", "n", "NA", "-"],
    *["O'Neil", "50%", "<5", "é", "日本", "a\u2028b", "=1+1", "2024-01-02", "C:\\data\\", "a # b", "1 2 3"],
    *["[1]", "(a)", "* note", "a;b,c"],
]
NAMES = ["id", "note", "Mass, g", "a;b", "body mass", "x|y", 'the "best"', "t (s)", "größe", "two\nlines"]
NUMBERS = [
    lambda rng: rng.randrange(-50, 900),
    lambda rng: round(rng.gauss(0, 30), 2),
    lambda rng: rng.lognormvariate(0, 9),
]


def table(rng, rows):
    """Columns by name. The last row has no summary word, which in the first column would be skipped."""
    columns = {}
    for name in rng.sample(NAMES, rng.randrange(1, 5)):
        draw = rng.choice([*NUMBERS, *[lambda rng: rng.choice(AWKWARD)] * 4])
        columns[name] = [draw(rng) for _ in range(rows)]
        if isinstance(columns[name][0], str):
            columns[name][-1] = rng.choice(AWKWARD[:12])
    draw = rng.choice(NUMBERS)
    names = list(columns)
    names.insert(rng.randrange(len(names) + 1), "value")
    columns["value"] = [draw(rng) for _ in range(rows)]
    return {name: columns[name] for name in names}


def by_the_csv_module(rng, columns, separator):
    stream = io.StringIO(newline="")
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
    writer = csv.writer(
        stream, delimiter=separator, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"])
    )
    writer.writerows([list(columns), *zip(*columns.values(), strict=True)])
    return stream.getvalue()


def by_pandas(rng, columns, separator):
    return pd.DataFrame(columns).to_csv(
        sep=separator,
        index=rng.random() < 0.5,
        decimal=rng.choice(".,") if separator != "," else ".",
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=rng.choice(["\n", "\r\n"]),
    )


@pytest.mark.parametrize("write", [by_the_csv_module, by_pandas])
@pytest.mark.parametrize("separator", ",;\t| ")
def test_the_column_written_is_the_column_read(write, separator):
    rng = random.Random(separator + write.__name__)
    for _ in range(40):
        columns = table(rng, rng.randrange(2, 9))
        content = write(rng, columns, separator).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
        assert read(content, column="value")[0] == columns["value"], content


@pytest.mark.parametrize("separator", [",", ";", "\t", " ", ", "])
def test_a_long_file_reads_as_it_would_whole(monkeypatch, separator):
    """With small blocks, NumPy takes the plain ones. The values, warnings and refusals must not change."""

    def outcome(text, **options):
        try:
            return read(text, **options)
        except eb.InputError as error:
            return str(error)

    rng, taken, columns = random.Random(separator), [], long_files._columns
    monkeypatch.setattr(long_files, "_columns", lambda *given: taken.append(columns(*given)) or taken[-1])
    faults = [
        "",
        "# a note",
        "u|NA|1",
        "u||1",
        "u|-999|1",
        "u|<5|1",
        "u|1|2|3",
        "u|1",
        '"u\nv"|7|1',
        '"u|v"|"7"|1',
        "g|x|y",
        "%  u|7|1",
        "//u|7|1",
        "u|7|1 # a note",
        "u|\xa07|1",
        'u| "7"|1',
        "u|7|1\x0cu|8|1",
        "Mean|5|1",
        "Subtotal|5|1",
        '"u \\"v\\" w"|7|1',
        '"' + "u\n" * 400 + '"|7|1',
    ]
    for fault in faults:
        lines = ["g|x|y", *(f"{rng.choice('uv')}|{rng.gauss(0, 9):.2f}|{k}" for k in range(300)), "Total|1|2"]
        lines.insert(rng.randrange(100, 200), fault)
        text = "\n".join(lines).replace("|", separator)
        options = rng.choice([{"column": "x"}, {"column": 2, "by": "g"}, {"column": ["y", "x"]}])
        whole = outcome(text, **options)
        with monkeypatch.context() as small:
            small.setattr(decoding, "BLOCK", 600)
            assert outcome(text, **options) == whole, fault
    assert sum(map(bool, taken)) > 2 * len(faults)


@pytest.mark.parametrize("fault", ["", "  ", '"7"', "\t7", "7 # a note"])
def test_a_long_single_column_reads_as_it_would_whole(monkeypatch, fault):
    text = "\n".join(["x", *["1.5"] * 400, fault, *["2.5"] * 400])
    whole = read(text)
    monkeypatch.setattr(decoding, "BLOCK", 600)
    assert read(text) == whole
    assert whole[0] == [1.5] * 400 + [7] * ("7" in fault) + [2.5] * 400


def test_totals_deep_in_a_long_file(monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK", 600)
    with pytest.raises(eb.InputError, match=r"line 402.*total among the data"):
        read("\n".join(["g,x", *["u,1.5"] * 400, "Subtotal,600", *["v,2.5"] * 400, "Subtotal,1000", "w,7"]))
    assert "line 402" in read("\n".join(["g,x", *["u,1.5"] * 400, "Gesamt,600", *["v,2.5"] * 400]))[1]


def test_a_category_called_total_leaves_most_blocks_to_numpy(monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK", 600)
    text = "sex,x\n" + "Men,4\nWomen,6\nTotal,5\n" * 2000
    assert len(read_grid(io.StringIO(text), wanted=lambda _: [1]).parsed) < 1000


@pytest.mark.parametrize(("unit", "most"), [("rows", 500), ("cells", 1000)])
def test_the_limits_count_every_block(monkeypatch, unit, most):
    monkeypatch.setattr(decoding, "BLOCK", 600)
    monkeypatch.setitem(source.LIMITS, unit, most)
    with pytest.raises(eb.TooLargeError, match=unit):
        read("g,x\n" + "u,1.5\n" * 800)


def test_a_wide_minus_sign_far_down_settles_the_code_page(monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK", 600)
    assert read(("x\n" + "1.5\n" * 800 + "−2.5\n").encode("shift_jis")) == ([1.5] * 800 + [-2.5], "")


def test_a_long_gzip_file_on_disk(monkeypatch, tmp_path):
    monkeypatch.setattr(source, "_BLOCK", 20)
    (path := tmp_path / "x.gz").write_bytes(gzip.compress(b"1.5\n2.5\n"))
    assert eb.read_sample(path) == [1.5, 2.5]
