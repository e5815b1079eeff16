"""Files as agencies, instruments, R and spreadsheets write them, and the options that overrule a guess."""

import gzip
import io
import json
import pickle
import re
import zipfile
from math import inf
from pathlib import Path

import pytest
from saved_forms import binary_workbook, delimited, open_document, opened, read, repacked, workbook

import exactband as eb
from exactband.files import source
from exactband.files.bounds import read_bounds


def ids(value):
    return repr(value)[:40] if isinstance(value, str) else ""


def flat_package(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(opened(content)) as before, zipfile.ZipFile(stream, "w") as after:
        for name in before.namelist():
            after.writestr(name.removeprefix("xl/"), before.read(name).replace(b"/xl/", b"/"))
    return stream.getvalue()


def beside(values, *remarks, at):
    """A column v, with a label and a figure two columns away on the rows from `at`."""
    extra = dict(enumerate(remarks, at))
    return [["v"], *([value, None, *extra.get(k, ())] for k, value in enumerate(values))]


CARS = [['"mpg"', '"gear"', '"hp"'], ['"Astra 2"', "31.5", "5", "90"], ['"Polo"', "35", "4", "75"]]
RDB = (
    "# gauge\nagency\tsite\tday\tflow\n5s\t15s\t10d\t8n\nX\t0012\t2001-03-02\t310\nX\t0012\t2002-04-12\t425\n"
)
REFERENCE = """Name: Tiles
Model:  2 Parameters
        3 Observations

Certified:   B0    0.25    0.125
Residual     0.5

Data:    y     x
       7.5   0.1
       8.5   0.3
       9.25  0.5
"""
STATION = """Moor station
   yyyy  mm   tmax    sun
              degC  hours
   2021  11    7.1   60.2
   2021  12    5.3   41.7  Provisional
   2022   1    4.2   44.0  Provisional
"""
BUOY = "#YY  MM WDIR WSPD\n#yr  mo degT m/s\n2023 05 250  7.1\n2023 05 255  7.6\n"
GAPPY_BUOY = (
    "#YY  MM mm WSPD WVHT\n#yr  mo mn m/s  m\n2023 05 00 7.1 MM\n2023 05 10 7.6 1.2\n2023 05 20 6.5 1.3\n"
)
PRINTED = """                mpg cyl disp
Astra 2        31.5   4  160
Polo Fox Coupe 35.0   6   98
"""
REGIONS = (
    "unit,geo\\TIME\t2019 \t2020 \nPC,AT\t4.5 p\t6.5 \nPC,BE\t5.5 \t: \nPC,BG\t5.0 \t6.25 \nPC,CY\t7 \t: c\n"
)


@pytest.mark.parametrize(
    ("content", "options", "values"),
    [
        ("0\n9\n12\n15\n20\n31\n", {}, [0, 9, 12, 15, 20, 31]),
        ('lot,tries,v\nA,"1; 2; 3",1.5\nB,"4; 5; 6",2.5\n', {}, [1.5, 2.5]),
        ('A,"1; 2; 3",1.5\nB,"4; 5; 6",2.5\n', {}, [1.5, 2.5]),
        ('Some title\n\nlot,tries,v\nA,"1\t2|3",1.5\nB,"4\t5|6",2.5\n', {}, [1.5, 2.5]),
        ("lot,tries,v\nA,1; 2; 3,1.5\nB,4; 5; 6,2.5\n", {}, [1.5, 2.5]),
        ("lot,tries,v\nA,1|2|3,1.5\nB,4|5|6,2.5\n", {}, [1.5, 2.5]),
        ("Run;Mass, g\nA;5,61\nB;4,88\n", {}, [5.61, 4.88]),
        ("Run\tMass, g\nA\t5,61\nB\t4,88\n", {}, [5.61, 4.88]),
        ("Weighings, May\nRun;Mass, g\nA;5,61\nB;4,88\n", {}, [5.61, 4.88]),
        ("Mass, g\nA;5,61\nB;4,88\n", {}, [5.61, 4.88]),
        (delimited(CARS, "\t"), {"column": "gear"}, [5, 4]),
        (delimited(CARS, " "), {"column": "gear"}, [5, 4]),
        (delimited(CARS, ","), {"column": "hp"}, [90, 75]),
        (delimited(CARS, ";").replace(".", ","), {"column": "mpg"}, [31.5, 35]),
        ('"x" "kind"\n"7" 1.5 "a \\"b\\" c"\n"3" 2.5 "d"\n', {"column": "x"}, [1.5, 2.5]),
        ("Pulse rate\n112 134 118\n142 107 133\n", {"column": "all"}, [112, 134, 118, 142, 107, 133]),
        ("112,134,118\n142,107,133\n", {"column": "all"}, [112, 134, 118, 142, 107, 133]),
        (" [1] 2.5 3.5 4.5\n [4] 1.5 2.25 7\n [7] 8\n", {"column": "all"}, [2.5, 3.5, 4.5, 1.5, 2.25, 7, 8]),
        (
            workbook(beside([1.5, 2.5, 3.5, 2.5], ["Mean", 2.5], ["SD", 0.8], at=2)),
            {"column": "v"},
            [1.5, 2.5, 3.5, 2.5],
        ),
        (
            workbook(beside([1.5, 2.5, 3.5, 4], ["Sum", 11.5], ["SD", 1.1], at=0)),
            {"column": "v"},
            [1.5, 2.5, 3.5, 4],
        ),
        ("stat,is,,v\n,,,1.5\n,,,2.5\nMax,9,,9\n", {"column": "v"}, [1.5, 2.5, 9]),
        *(
            (f"id,note,v\n1,a{end}b,1.5\n2,c,2.5\n", {"column": "v"}, [1.5, 2.5])
            for end in "\u2028\x85\x0b\x0c"
        ),
        ("x\u20281.5\u20282.5\n", {}, [1.5, 2.5]),
        *(("値\n−1.5\n2.5\n".encode(page), {}, [-1.5, 2.5]) for page in ("shift_jis", "euc_jp")),
        *(("值\n－1.5\n2.5\n".encode(page), {}, [-1.5, 2.5]) for page in ("gbk", "big5")),
        ("region,rate\nOise,5.5\nSomme,6.25\nTarn,4.5\nVar,5.75\nYonne,5\n", {}, [5.5, 6.25, 4.5, 5.75, 5]),
        (RDB, {"column": "flow"}, [310, 425]),
        (RDB, {"column": "flow", "header": True}, [310, 425]),
        ("a\tb\n5s\t8s\n1\t2\n3\t4\n", {"column": 2}, [2, 4]),
        (REFERENCE, {"column": 1}, [7.5, 8.5, 9.25]),
        (REFERENCE, {"column": "x"}, [0.1, 0.3, 0.5]),
        ("Name: Light\n 2 Observations\nMean: 2.5\n\nData: Y\n------\n 2.25\n 2.75\n", {}, [2.25, 2.75]),
        ('"a b" x\n"u\nv w" 1.5\n"""" 2.5\n', {"column": "x"}, [1.5, 2.5]),
        (BUOY, {"column": "WSPD"}, [7.1, 7.6]),
        ("glucose\tspeed\n15.5\t\t1.75\n9\t\t1.25\n", {"column": "speed"}, [1.75, 1.25]),
        ("name\t\tx\ty\nBartholomew\t1\t2\nAnn\t\t3\t4\n", {"column": "x"}, [1, 3]),
        ("a\t\tb\tc\td\n1\t2\t3\t\t4\n5\t6\t7\t\t8\n", {"column": "b"}, [2, 6]),
        ("a\tb\tc\n1\t\t3\n4\t\t6\n", {"column": "c"}, [3, 6]),
        ('home,v\n"Flat A\n12, High Street",1.5\nc,3.5\n', {"column": "v"}, [1.5, 3.5]),
        ('home,v\n"A\n\n# 12\n----",1.5\nc,3.5\n', {"column": "v"}, [1.5, 3.5]),
        (flat_package(workbook([["v"], [1.5], [2.5]])), {}, [1.5, 2.5]),
        (open_document([["id", "v"], ["a", 1.5], ["b", 2.5]]), {}, [1.5, 2.5]),
        (gzip.compress(b"id;v\na;1,5\nb;2,5\n"), {}, [1.5, 2.5]),
        (gzip.compress(workbook([["v"], [1.5]])), {}, [1.5]),
        ("x\n" + "".join(f"{value:.18e}\n" for value in (0.1, 1 / 3)), {}, [0.1, 1 / 3]),
        ("x\n0.10000000000000001\n0.3\n", {}, [0.1, 0.3]),
        ("x\n98\n99\n97.5\n100\n", {}, [98, 99, 97.5, 100]),
        (GAPPY_BUOY, {"column": "mm"}, [0, 10, 20]),
        ("Source: a station\n\n# STN,DAY,TG\n\n260,1,-49\n260,2,-18\n", {"column": "TG"}, [-49, -18]),
        (
            "#\nsite_no\t68_00060\tcd\n15s\t14n\t10s\n016\t510\tA\n016\t523\tP\n",
            {"column": "68_00060"},
            [510, 523],
        ),
        ("     x  y\n 1 4.2  1\n 2 9.5  2\n", {"column": "x"}, [4.2, 9.5]),
        ('"t"\t"x"\n"1"\t\t7\n"2"\t5\t8\n"3"\t\t9\n', {"column": "x"}, [7, 8, 9]),
        ("t x y\n0.5 5.5 \n 6.5 1\n", {"column": "x"}, [5.5, 6.5]),
        (
            "y         x    z    g\nMerc 230  4.0  -20  a\n          4.5  -18  Merc 230\n",
            {"column": "x"},
            [4, 4.5],
        ),
        ("  t   g    x  kind\n712 6.2  5.5  ctrl\n568      5.0     B\n", {"column": "x"}, [5.5, 5]),
        ("mass\n1.989e30\n2.5e29\n5e29\n", {}, [1.989e30, 2.5e29, 5e29]),
        ("id  body mass\n1   5.5\n2   6.5\n", {"column": "body mass"}, [5.5, 6.5]),
        (PRINTED, {"column": "cyl"}, [4, 6]),
        (PRINTED, {"column": "mpg"}, [31.5, 35]),
        ("   len dose\n12 4.2  0.5\n25 9.5  1.5\n", {"column": "len"}, [4.2, 9.5]),
        ("      town    x\n  New York  1.5\nSan Luis 2 3.25\n", {"column": "x"}, [1.5, 3.25]),
        ('"id" "x"\n"1" 7 4.2\n"2" 8 9.5\n', {"column": "x"}, [4.2, 9.5]),
        ("  g         x\n  <chr> <dbl>\n1 a       1.5\n2 b       2.5\n", {"column": "x"}, [1.5, 2.5]),
        (" id x\n0 63.5 -6\n1 -2.5 434\n", {"column": "x"}, [-6, 434]),
        ("Results\n5.25,Lee Ann\n2.25,Run 2\n", {}, [5.25, 2.25]),
        ("-64,5|2024-01-01\n81,5|2024-01-02\n", {}, [-64.5, 81.5]),
        ("x\n–1.5\n2.5\n–3.5\n".encode("gbk"), {}, [-1.5, 2.5, -3.5]),
        (binary_workbook([["id", "v"], ["a", 1.5], ["b", -0.1]]), {}, [1.5, -0.1]),
        ("Late May\nbody mass\tcar\n57\tSite 2\n21\tNew York\n", {}, [57, 21]),
        ("site\trate\n1\tFlo\t24.3\n2\tEd\t18.8\n", {"column": "rate"}, [24.3, 18.8]),
        ('Site: Moor\n\n"id"\t"len"\n"1"\t7\t388\n"2"\t9\t508\n', {"column": "len"}, [388, 508]),
        ("Rows:\t2\n# run\tlen\n1\t5.91\n2\t4.86\n", {"column": "len"}, [5.91, 4.86]),
        (
            "obs  Mass, g\n  1  2,5\n  2  10,2\n     7,5\n",
            {"column": 2, "decimal": "comma"},
            [2.5, 10.2, 7.5],
        ),
        ("x,note\n439,a\n189,b\n819,a\tb\n506,7\t8\n", {"column": "x"}, [439, 189, 819, 506]),
        ("note x\nu 303\na\tb 384\n7\t8 225\nv 507\n", {"column": "x"}, [303, 384, 225, 507]),
        ("mass;\n1;22;\n2;53;\n3;55;\n", {"column": "mass"}, [22, 53, 55]),
        # Each guess overruled.
        ("temp;\n6,0;\n-1,5;\n", {"header": True}, [6, -1.5]),
        ('"rate"\n"1"\t14\n"2"\t41\n', {"header": True, "column": 2}, [14, 41]),
        ('"rate"\n"Polo"\t14\n"Fiat"\t41\n', {"header": True}, [14, 41]),
        (",y\n1,39\n2,19\n", {"header": True, "column": 2}, [39, 19]),
        ("name,x,,\nBob,4.5,Mean,4\nB,7,,\nAnn,1,,\n", {"header": True, "column": 2}, [4.5, 7, 1]),
        ("Results\nSite: Moor\n\nv\n8\n30\n", {"header": True}, [8, 30]),
        ("Run of 3 May\nsite len\nFlo 17.5\nAnn 14\n", {"header": True, "column": "len"}, [17.5, 14]),
        ("Results\n\n2019,2020\n26.1,7.5\n13.1,7\n", {"header": True, "column": 2}, [7.5, 7]),
        ("5,5\n6,5\n", {"separator": "none"}, [5.5, 6.5]),
        ("Runs\n7,28\n5,26\n", {"separator": ",", "column": 1, "skip": 1}, [7, 5]),
        ("a:x\nu:1.5\nv:2.5\n", {"separator": ":"}, [1.5, 2.5]),
        ("1;2,5\n3;4,5\n", {"separator": "comma", "column": 2}, [5, 5]),
        ("colour,x\nred,1\n#ff0000,2\nblue,7\n", {"separator": ","}, [1, 2, 7]),
        ('7\n8 "\nx\n1\n2\n', {"skip": 2}, [1, 2]),
        (workbook([[7], [8], ["x"], [1], [2]]), {"skip": 2}, [1, 2]),
        ("who,10,20\nA,11,22\nB,14,25\n", {"header": True, "column": "20"}, [22, 25]),
        ("Doses\nwho,10,20\nA,11,22\nB,14,25\n", {"header": True, "column": 2}, [11, 14]),
        ("0\n1.5\n2.5\n3.5\n4.25\n", {"header": True}, [1.5, 2.5, 3.5, 4.25]),
        ("0\n1.5\n2.5\n3.5\n4.25\n", {"header": False}, [0, 1.5, 2.5, 3.5, 4.25]),
        ("u,1,lost\nv,2,5\nw,4,6\n", {"header": False, "column": 2}, [1, 2, 4]),
    ],
    ids=ids,
)
def test_the_values(content, options, values):
    found, said = read(content, **options)
    assert found == values
    assert said == "" or re.search("SD|Max", said)  # a last row with such a word is always pointed out


@pytest.mark.parametrize(
    ("content", "options", "values", "note"),
    [
        ("112 134 118\n142 107 033\n", {"column": "all"}, [112134118, 142107033], "--separator space"),
        ("Results\n\n2019,2020\n26.1,7.5\n13.1,7.1\n", {"column": 2}, [2020, 7.5, 7.1], "--header"),
        ("10\n5.50\n2.54\n5.39\n", {}, [10, 5.5, 2.54, 5.39], "--header"),
        ("g x\nA 1.5\nthe rest is new\nC 3.5\nD 4.5\n", {}, [3.5, 4.5], "above the header, on line 2"),
        ("g x\nA 1.5\nB 2.5\n\ng x\nC 3.5\n", {}, [1.5, 2.5, 3.5], "1 repeated header, on line 5"),
        ("Tarn 295\n\nSecond batch\nB 267\nEd 628\n", {}, [267, 628], "above the header, on line 1"),
        ("y\nlost\n26\n27\n", {"header": True}, [26, 27], "line 2 .*part of the header"),
        ("body mass\nlost\n26\n27\n", {"column": "body mass"}, [26, 27], "line 2 .*part of the header"),
        (
            "# Table 1\n2019 2020\n1.5 2.5\n1.7 2.6\n",
            {"header": True, "column": 2},
            [2.5, 2.6],
            "not the line above",
        ),
        (
            "Source,ONS\n\nsite,2019\nA,1.5\nB,1.7\n",
            {"header": True},
            [2019, 1.5, 1.7],
            "--skip 2.* and header=True",
        ),
        (
            "Logger: X2\nSerial: 123\nStep: 10\n0 1.5\n1 1.7\n2 1.9\n",
            {"column": 2},
            [1.5, 1.7, 1.9],
            "line 3",
        ),
        ("Logger,X2\nSerial,123\nStep,10\n\n0,1.5\n1,1.7\n2,1.9\n", {"column": 2}, [1.5, 1.7, 1.9], "line 3"),
        ("t,v\nStep,10\n\nt,v\n0,1.5\n1,1.7\n", {"column": "v"}, [1.5, 1.7], "above the header, on line 2"),
        ("who,grade,x\nAnn,Good,80\nBob,Poor,40\nCy,Average,60\n", {}, [80, 40, 60], "line 4 .*read as data"),
        ("Results\n\nsite,2019\n,kg\nA,20.9\nB,17.5\n", {}, [20.9, 17.5], "above the header"),
        ("Doses,,\n10,20,30\n1,2,3\n", {"header": True, "column": 2}, [2], "line 2 .*not the line above"),
        ("mass (kg)\nA  27  44\n", {}, [27, 44], "first cell was read as its name"),
        ("Cy 12 Polo Fox\nB 39 Merc 230\nA 7 Merc 280\n", {"column": 2}, [39, 7], "line 1 .*--no-header"),
        ("x\n7,2\n29,5\n8,1\n2,8;ok\n", {"column": 1, "decimal": "comma"}, [7, 29, 8, 2], "parted two cells"),
        ("year t (s)\n2001  3.18\n2002  7.21\n", {"column": 2}, [3.18, 7.21], "if they enclose column 2"),
        ("Ann 26,0\nEd 20,1\n", {"column": 2}, [0, 1], "decimal mark.*--separator space"),
        ("no\tv\nPolo\t1\t5.5\nFiat\t2\t0.2\n", {"column": 3}, [5.5, 0.2], "counted in the rows"),
        ("Station 12\nHeight 3.5\n1 8.55\n2 5.35\n3 5\n", {"column": 2}, [8.55, 5.35, 5], "line 2 .*header"),
        ("site,10\n,m/s\nBob,6.6\nB,4.9\n", {}, [6.6, 4.9], "above the header"),
        ("no\ty\n1\t8.5\n2\t4\n\t1.5\tcheck\n", {"column": "y"}, [8.5, 4, 1.5], "more than the usual"),
        ("1\n2   -8.6\n3    1.5\n4    1.6\n", {"column": 2}, [-8.6, 1.5, 1.6], "1 missing cell, on line 1"),
        ("1  15\n2  60\nEnd of file\n", {"column": 2}, [15, 60], "line 3 .*as a note"),
        ("v,who\n6.20,Ann\n1.73,Di\n8.50,Cy\n5.48,Mean\n3.44,SD\n", {}, [6.2, 1.73, 8.5], "skipped line 5"),
        ("v,who\n0.878,A\n0.743,B\n0.457,C\n0.693,Average\n", {}, [0.878, 0.743, 0.457], "skipped line 5"),
        ("who,v\nA,1.30\nB,5.45\nC,5.20\nD,3.66\nSD,1.91\n", {}, [1.3, 5.45, 5.2, 3.66], "skipped line 6"),
        ("22 A Tarn\n27 B Oise\n24.5 Mean\n", {}, [22, 27], "skipped line 3"),
        ("0\n12\n15\n9\n20\n31\n", {}, [0, 12, 15, 9, 20, 31], "--header"),
        (
            "who,10,20\nA,11.5,22.5\nB,14.5,25.5\nC,9.5,21.5\n",
            {"column": 3},
            [20, 22.5, 25.5, 21.5],
            "--header",
        ),
        ("subject,0.5,1.5\nA,1.5,2.5\nB,4.5,5.5\n", {"column": 3}, [1.5, 2.5, 5.5], "--header"),
        ("Town,5,20\nLeeds,11,22\nYork,14,25\n", {"column": 3}, [20, 22, 25], "--header"),
        ("0,1,2\n1.5,2.5,3.5\n4.5,5.5,6.5\n7,8,9.5\n", {"column": 2}, [1, 2.5, 5.5, 8], "--header"),
        ("0,1\n4,2\n3,5\n7,1\n", {"column": 2}, [1, 2, 5, 1], "--header"),
        ("0.5,1,2\n11.2,12.5,14.5\n10.3,13.5,15\n", {"column": 3}, [2, 14.5, 15], "--header"),
        ("rat,100,50\nr1,11,62\nr2,14,25\n", {"column": 3}, [50, 62, 25], "--header"),
        ("0\n4.5\n7.25\n2.5\n", {}, [0, 4.5, 7.25, 2.5], "--header"),
        (GAPPY_BUOY, {"column": 4}, [7.6, 6.5], "line 3 .* was read as the header.*--no-header"),
        ("3,78 Ann\n4,32 Cy\n", {}, [3, 4], "decimal mark.*--separator space"),
        ("Mass, g\n5,61\n4,88\n", {"column": 1}, [5, 4], "--decimal comma"),
        ("x,1;2;3,1.5\ny,4;5;6,2.5\n", {}, [2, 5], "commas make a table of it too"),
        ("site mass\nA 0.5\nB 0.25\n\n* 3 were lost\n", {}, [0.5, 0.25], "line 5 .* as a note"),
        ("a,x,y\n1,2,3\nAverage,5,6\nAnn,7,8\n", {"column": "x"}, [2, 5, 7], "line 3 .* was read as data"),
        (
            "g,x\nA,1\nA,2\nA Total,3\nB,4\nB,6\nB Total,10\nB,5\n",
            {"missing": "Total"},
            [1, 2, 4, 6, 5],
            "4 and 7",
        ),
        *(
            (f"t\n3.5\n{code}\n4.5\n", {}, [3.5, code, 4.5], "--missing")
            for code in (-999.25, -7777, 1.70141e38)
        ),
        ('x,a\n1,"open\n2,v\n', {"separator": ","}, [1, 2], "line 2 do not pair up"),
        ("g;x\na;1.200\nb;9.999\n", {"missing": 9999, "decimal": "comma"}, [1200], "1 missing cell"),
        ("a\tb\n5s\t8s\n6s\t9s\n", {"column": "b"}, [8, 9], "carries 's'"),
        ("a,x,y\n1,2,3\n2,4,3\nAverage,1,1\nAnn,9,9\n", {"column": "x"}, [2, 4, 1, 9], "line 4 .* as data"),
        (
            "x\n" + "7\n" * 501 + "0.12345678901234567890123\n" + "7\n" * 500,
            {},
            [7] * 501 + [0.12345678901234568] + [7] * 500,
            "line 503 .*more digits",
        ),
        ('"t"\t"x"\n"1"\t\t7\n"2"\t5\t\n"3"\t\t9\n', {"column": "x"}, [7, 9], "1 missing cell"),
        ("t\tx\n1\t\t7\n2\t5\t\n3\t\t9\n", {"column": "x"}, [7, 9], "1 missing cell"),
        ("400,410,420\n5,7,2\n3,9,4\n", {"column": 2}, [410, 7, 9], "--header"),
        ("day,t\na,3.5\nb,-999\nc,4.5\n", {}, [3.5, -999, 4.5], "'-999' on line 3 .*--missing -999"),
        ("t\n3.5\n-9.99\n4.5\n", {}, [3.5, -9.99, 4.5], "--missing -9.99"),
        ("t\n350\n9999\n12000\n", {}, [350, 9999, 12000], "--missing 9999"),
        ("a;t\nu;3,5\nv;-999,0\nw;4,5\n", {"missing": -999}, [3.5, 4.5], "1 missing cell, on line 3"),
        ("t\n3.5\n-999\n99\n", {"missing": ["-999.0", 99]}, [3.5], "2 missing cells"),
        ("t\nM\n3.5\nM\n4.5\nM\n", {"missing": "M"}, [3.5, 4.5], "3 missing cells"),
        ("t\n<0.5\n3.5\n", {"missing": "<0.5"}, [3.5], "1 missing cell"),
        ("a,x\nu,1\nSubtotal,1\nv,2\nw,5\n", {"missing": "Subtotal"}, [1, 2, 5], "'Subtotal' on line 3"),
        ('mass\n""\n2.5\n3.5\n', {}, [2.5, 3.5], "1 missing cell, on line 2"),
        ('mass\n2.5\n3.5\n""\n', {}, [2.5, 3.5], "1 missing cell, on line 4"),
        ("a,b\n,\n1,2\n3,4\n", {"column": "b"}, [2, 4], "1 missing cell, on line 2"),
        ("a b c\n1  3\n4 5 6\n7 8 9\n", {"column": "b"}, [5, 8], "1 missing cell, on line 2"),
        (STATION, {"column": "tmax"}, [7.1, 5.3, 4.2], "more than the usual 4 cells"),
        (REGIONS, {"column": "2020"}, [6.5, 6.25], "2 missing cells"),
        ("mpg\tgear\nAstra\t31.5\t5\nPolo\t35\t4\n", {"column": "gear"}, [5, 4], "one cell short"),
        ("x,grade\n3,Good\n5,Poor\n4,Average\n", {}, [3, 5, 4], "line 4 .* was read as data"),
        ("mass\n\n2.5\n3.5\n4\n", {"column": "mass"}, [2.5, 3.5, 4], "1 blank row, on line 2"),
        ("x,grade\n1,Good\n5,Poor\n2,Average\n", {}, [1, 5, 2], "'2, Average'.* was read as data"),
        ("x,grade\n1,Average\n5,Poor\n3,Average\n", {}, [1, 5, 3], "line 4 .* was read as data"),
        ("id,firm,x\n1,Shell,7\n2,Eni,4\n3,Total,5\n", {"column": "x"}, [7, 4, 5], "was read as data"),
        ("id,firm,x\n1,Shell,7\n2,Eni,4\n3,Total,11\n", {"column": "x"}, [7, 4], "skipped line 4"),
        ("id,firm,x\n1,Shell,7\n2,Eni,4\n,Total,5\n", {"column": "x"}, [7, 4], "skipped line 4"),
        ("firm,x\nShell,7\nEni,4\nTotal,5\n", {}, [7, 4], "skipped line 4"),
        ("firm,x\nShell,7\nTotal,15\nEni,4\n", {}, [7, 15, 4], "line 3 .* was read as data"),
        ("x,is\n1,a\n2,b\n6,c\n3,mean\n9,max\n", {}, [1, 2, 6], "skipped line 5.*\n.*skipped line 6"),
        ('tag,x,y\n# 3,2,"a, b"\nc,3,d\ne,5,f\n', {}, [3, 5], "1 row marked as a comment"),
        ('tag,x\n"a, b",1\n#top,2\nc,3\n', {}, [1, 2, 3], "start like a comment"),
        ('x,a\n1,"open\n2,v\n3,5"\n4,w\n', {}, [1, 4], "look like rows of data"),
        (
            repacked(workbook([["v"], [1.5], ["#REF!"], [3.5]]), b"#REF!", b"#SPILL!"),
            {},
            [1.5, 3.5],
            "formula error",
        ),
        ("x\n9007199254740992\n9007199254740993\n", {}, [2.0**53] * 2, "rounded into a tie"),
        ("x\n0.1\n0.100000000000000001\n", {}, [0.1, 0.1], "lines 2 and 3.*rounded into a tie"),
        ("x\n0.12345678901234567890123\n1\n", {}, [0.12345678901234568, 1], "line 2 .*more digits"),
        ("x\n1.2345e-322\n1\n", {}, [1.2345e-322, 1], "line 2 .*more digits"),
    ],
    ids=ids,
)
def test_the_values_and_the_warning(content, options, values, note):
    found, said = read(content, **options)
    assert found == values
    assert re.search(note, said)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (json.dumps([{"mass": 1.5}, {"mass": 2.5}], indent=1), {"column": "mass"}, "JSON.*pandas.read_json"),
        ('{"mass": 1.5}\n{"mass": 2.5}\n'.encode("utf-16"), {}, "JSON"),
        ("[[1, 2], [3, 4]]", {}, "JSON"),
        (b"PAR1\x15\x04\x15", {}, "Parquet.*pandas.read_parquet"),
        (gzip.compress(b"1\n2\n" * 50)[:-9], {}, "cannot read"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), {}, "password"),
        ("mass\n1.5\n1.7\n(broken)\n1.9\n", {}, r"line 4.*--missing '\(broken\)'"),
        ("no,x,\nOpel,1,0.38,\nFiat,2,0.74,\n", {"column": "x"}, "line 2.*cannot be matched"),
        ('name;x\n"a; b";1.5;0.1\n"c; d";2.5;0.2\n', {"column": "x"}, "line 2.*cannot be matched"),
        ('"","t"\n"1",20,8\n"2",29,9\n', {"column": "t"}, "line 2.*cannot be matched"),
        ("    mass  age\nAnn  1.5   30\n", {}, "several numeric columns"),
        ('"mass" "age"\n"a" 1.5 30\n', {}, "several numeric columns"),
        ("trial,x\n1,5.5,ok\n2,6.5,ok\n", {"column": "trial"}, "line 2.*cannot be matched"),
        ("1,2.5,ok\n2,3.5,ok\nsensor,reset\n4,4.5,ok\n5,5.5,ok\n", {"column": 2}, "line 3"),
        ("x\ty\n15.5\t\t1.75\n9\t\t1.25\n", {"column": "y", "separator": "tab"}, "cannot be matched"),
        ("id\tdose\tx\t\ty\n1\t5.4\t\t160.0\n2\t172.0\t84.1\t37.7\n", {"column": "x"}, "line 2.*write NA"),
        ("1.5\n(broken)\n1.9\n", {}, "line 2.*--missing"),
        ("site\tx\n1\t20.5\t0.3\n2\t21.6\t0.4\n", {"column": "x"}, "line 2.*cannot be matched"),
        ("x\n1\nM\n2\n", {}, r"missing='M' \(--missing M\)"),
        ("x\n1\n<0.5\n2\n", {}, r"--missing '<0.5'"),
        ("1\n2\nx\n3\n4\n", {}, "--skip"),
        ("5 min\n1.5\n2.5\n", {}, "--missing '5 min'"),
        ("a:x\nu:1.5\n", {}, "--separator"),
        ("a,1,2\nb,3,4\n", {"column": "z"}, "--header"),
        ("x\n1\n", {"header": False}, "'x' is not a number.*--header"),
        ("x\n1\n", {"skip": 2}, "empty below skip=2"),
        ("a\tb\n1.5\t2.5\t3.5\n4.5\t5.5\t6.5\n", {"column": "b"}, "line 2.*cannot be matched.*--skip"),
        ("a;b;c\nu;1;2\nv;w;3;4\nx;5;6\n", {"column": "c"}, "line 3.*cannot be matched"),
        ("a\tb\tc\n1\t\t2\t3\n4\t\t5\n6\t\t7\t8\n", {"column": "c"}, "line 2.*cannot be matched"),
        ("name x\nAnn 1\nSite 2 5\nBob 3\n", {"column": "x"}, "line 3"),
        ("a,x\nTotal,7\nu,2\nv,5\n", {}, "line 2.*total among the data.*--missing Total"),
        ("g,x\nA,1\nA,2\nA Total,3\nB,4\nB,6\nB Total,10\nGrand Total,13\n", {}, "line 4.*--missing Total"),
        ("x\n–1.5\n2.5\n–3.5\n".encode("mac_roman"), {}, "line 2.*another encoding.*UTF-8"),
        ("   pop  x\n12 345  5\n17 234  6\n", {"column": "pop"}, "no header that fits"),
        ("x\n171\t3.5\n21\t4\n", {"column": "x"}, "line 2.*cannot be matched"),
        ("x\tsite\n17\t2.5\tNA\n32\t4.5\tB\n", {"column": "x"}, "line 2.*cannot be matched"),
        ("g;x\n" + "a;7\n" * 501 + "a;1.500\n" + "a;7\n" * 500, {}, "line 503.*ambiguous"),
        ("g x y z\nA 1 2 3\nB 4 5 6\nNew York 7 8 9\n", {"column": "y"}, "line 4"),
        ("1\n", {"separator": "ab"}, "separator must be"),
        ("1\n", {"separator": 1}, "separator must be"),
        ("1\n", {"skip": -1}, "skip must be"),
        ("1\n", {"header": "yes"}, "header must be"),
        ("g,x\nu,1\nv,2\n", {"column": "x", "by": "x"}, "another"),
        ("g,x\nu,1\nv,2\n", {"column": ["x"], "by": "g"}, "cannot go with"),
    ],
    ids=ids,
)
def test_a_refusal_names_the_way_past_it(content, options, message):
    with pytest.raises(eb.InputError, match=message):
        read(content, **options)


def test_an_xls_workbook():
    """Written by xlwt: a title, a header, a date beside each value, and a second sheet."""
    path = Path(__file__).with_name("weighings.xls.gz")
    assert eb.read_sample(path, column="mass") == [5.61, -0.1, 7]
    assert eb.read_sample(f"{path}#Other") == [3, 4]


def test_groups_and_several_columns():
    text = "dose,x,y\n2,1.5,7\n1,2.5,8\n2,3.5,\n,4.5,\n"
    groups, said = read(text, column="x", by="DOSE")
    assert list(groups.items()) == [("2", [1.5, 3.5]), ("1", [2.5])]
    assert "1 value with no label, on line 5" in said
    assert read("g,x\n1,5.5\n2,6.5\n1,7\n", by=1) == ({"1": [5.5, 7], "2": [6.5]}, "")
    assert read(text, column=["Y", 2])[0] == {"Y": [7, 8], 2: [1.5, 2.5, 3.5, 4.5]}


def test_the_list_knows_its_name_and_pickles_as_a_plain_one():
    sample = eb.read_sample(opened("id,Cost ($)\na,1.5\n"))
    assert sample.name == "Cost ($)"
    assert eb.read_sample(opened("1.5\n")).name is None
    assert b"exactband" not in pickle.dumps(sample)
    assert pickle.loads(pickle.dumps(sample)) == [1.5]


def test_exact_keeps_the_digits_that_floats_lose_and_infinite_values():
    text = "x,y\n9007199254740992,9007199254740993\n"
    assert read(text, column=["x", "y"], exact=True) == ({"x": [2**53], "y": [2**53 + 1]}, "")
    assert read("x\n0.1\n", exact=True) == ([0.1], "")
    assert read('"x"\nInf\n1,5\n−∞\n2,5\n', exact=True, decimal="comma") == ([inf, 1.5, -inf, 2.5], "")
    assert read("g,x\nu,1\nu,-inf\nv,2\nv,inf\n", exact=True, by="g")[0] == {"u": [1, -inf], "v": [2, inf]}
    with pytest.raises(eb.InputError, match="beyond the range"):
        read("x\n1e999\n1\n", exact=True)


def test_the_limit_applies_to_what_gzip_unpacks(monkeypatch, tmp_path):
    (path := tmp_path / "x.csv.gz").write_bytes(gzip.compress(b"1.5\n" * 1000))
    assert eb.read_sample(path) == [1.5] * 1000
    monkeypatch.setitem(source.LIMITS, "bytes", 3999)
    with pytest.raises(eb.TooLargeError, match="unpacks to more than 3,999 bytes"):
        eb.read_sample(path)


@pytest.mark.parametrize(
    ("content", "options", "a", "b"),
    [
        (
            'i,a,b\n1,"Max(0, 1/2 - d)",d\n2,1 - d,"Min(1, 1/2 + d)"\n',
            {},
            ["Max(0, 1/2 - d)", "1 - d"],
            ["d", "Min(1, 1/2 + d)"],
        ),
        (
            "a,b\n1/2 - sqrt(2)/4,sqrt(2)/4\n1 - sqrt(2)/4,alpha\n",
            {},
            ["1/2 - sqrt(2)/4", "1 - sqrt(2)/4"],
            ["sqrt(2)/4", "alpha"],
        ),
        ("  a_i\n1 0\n2 1/2\n3 3/4\n", {}, [0, 0.5, 0.75], None),
        ("Band of 3 May\n0 1/4 1/2 \n1/4 3/4 1 \n", {}, [0, 0.25, 0.5], [0.25, 0.75, 1]),
        (
            'n = 4\n"0" "1/8" "1/4" "1/2"\n"1/4" "1/2" "3/4" "1"\n',
            {},
            [0, 0.125, 0.25, 0.5],
            [0.25, 0.5, 0.75, 1],
        ),
        ("n = 4\n\n0 0 1/4 1/2\n1/2 3/4 1 1\n", {}, [0, 0, 0.25, 0.5], [0.5, 0.75, 1, 1]),
        ("a\nalpha/2\nalpha\n", {}, ["alpha/2", "alpha"], None),
        (
            "i,a (rounded down),b (rounded up)\n1,(-p + 1),(1/p if p > 0 else 1)\n",
            {},
            ["(-p + 1)"],
            ["(1/p if p > 0 else 1)"],
        ),
        ("i,a\n1,0\n2,width/2\n", {}, [0, "width/2"], None),
        ("0,sqrt(2)/4,pi/4\n\n", {}, [0, "sqrt(2)/4", "pi/4"], None),
        ("0.5\na:b\n0:0.5\n0.5:1\n", {"skip": 1, "separator": ":"}, [0, 0.5], [0.5, 1]),
        ("0,1\n0,0.5\n0.5,1\n", {"header": True}, [0, 0.5], [0.5, 1]),
    ],
    ids=ids,
)
def test_bounds_as_formulas_and_with_overrules(content, options, a, b):
    assert read_bounds(opened(content), **options) == (a, b)
