"""Small files that each turn on one condition of a guess. Each was written from the values beside it."""

import pytest
from saved_forms import read

PLAIN = [
    ("49,24\n", {"column": "all"}, [49, 24]),
    ("(9,39)\n", {}, [9, 39]),
    ("1,3 4,5\n", {}, [1.3, 4.5]),
    ("5,6\n5,8\n", {"column": 1, "decimal": "comma"}, [5.6, 5.8]),
    ("x\n443 914\n", {"column": "all"}, [443, 914]),
    ("435,620,316\n", {}, [435, 620, 316]),
    ("# 2019\n48\n1\n", {}, [48, 1]),
    ("1 6\n2 39\n3 26\n", {"column": 2}, [6, 39, 26]),
    ("44,1\n55,2\n2,3\n", {"column": 1, "decimal": "point"}, [44, 55, 2]),
    ("mass (kg)\n6 49 42\n", {}, [6, 49, 42]),
    ("Results\nx\n27\n16\n10\n", {"column": "x", "header": True}, [27, 16, 10]),
    ("Pulse rate\n17.9, 9.9\n", {}, [17.9, 9.9]),
    ("x\n333,747,333,507\n779\n", {"column": "all"}, [333, 747, 333, 507, 779]),
    ("Good\t-3.3\nok\t-1.4\n\t1.9\n", {"column": 2}, [-3.3, -1.4, 1.9]),
    ("x\n24;43;22;28;\n36;4;1;\n", {"column": "all"}, [24, 43, 22, 28, 36, 4, 1]),
    ("47,52,A\n24,24,Di\n48,7,Flo\n", {"column": 2}, [52, 24, 7]),
    ('# "Mass, g",\n573,\n937,\n719,\n', {"column": 1}, [573, 937, 719]),
    ("c(5.8,9.9,4.6,6.4,\n6.8,15.1)\n", {"column": "all"}, [5.8, 9.9, 4.6, 6.4, 6.8, 15.1]),
    ("Cy,1,5.37\nEd,2,7.46\nA,3,3.64\n", {"column": 3}, [5.37, 7.46, 3.64]),
    ("len\nFiat 13\nAstra 47\nLotus 42\n", {"column": 2}, [13, 47, 42]),
    ('"2001" "4.3"\n"2002" "24.2"\n# end\n', {"column": 2}, [4.3, 24.2]),
    (" place   y\nSite 2  24\n   Rio  25\n", {"column": "y"}, [24, 25]),
    ("Table 1\n\n306,\n437,\n493,\n947,\n891,\n", {"column": 1}, [306, 437, 493, 947, 891]),
    ('site,"Mass, g"\nBob,3\nDi,37\n\n# end\n', {}, [3, 37]),
    ("Table 1\nCy, 52\nEd, 16\n, 47\nBob, 38\n", {"column": 2}, [52, 16, 47, 38]),
    ("Table 1\nPM2.5\nVolvo,3.84\nFiat,8.16\n", {"column": "PM2.5"}, [3.84, 8.16]),
    ("mass a\n259 931\n680 456\n615 217\n500 171\n", {"column": "mass"}, [259, 680, 615, 500]),
    ("no\ty\t\t\n[g]\tm/s\n1\t-7.5\tTotal\t4.2\n2\t-8.8\t\t\n", {"column": 2}, [-7.5, -8.8]),
    ("place    temp\nSite 2   28.7\nNew York 8.6\n", {}, [28.7, 8.6]),
    ("run mass\n1 1 37\n2 2 55\n3 3 52\n4 4 50\n5 5 57\n", {"column": 3}, [37, 55, 52, 50, 57]),
    (
        "# made by logger 2\nPM2.5\n37\n7\n19\n45\n45\n47\n11\n",
        {"column": "PM2.5"},
        [37, 7, 19, 45, 45, 47, 11],
    ),
    (
        " len id\n6.82  1\n2.53  2\n1.51  3\n3.26  4\n1.51  5\n",
        {"column": "len"},
        [6.82, 2.53, 1.51, 3.26, 1.51],
    ),
    ("Table 1\nname PM2.5 id run\nAnn  0.998 1  1\nCy   0.929 2  2\n", {"column": "PM2.5"}, [0.998, 0.929]),
    ("grade;t (s)\nAverage;16.8\nAverage;11.2\nAverage;14.1\nGood;19.9\n", {}, [16.8, 11.2, 14.1, 19.9]),
    (
        "id\tgrade\tv\n(s)\t\tm/s\n1\tok\t2.9\n2\tok\t-0.0\n3\tGood\t-7.0\n4\t\t3.5\n5\tok\t6.2\n",
        {"column": 3},
        [2.9, 0, -7, 3.5, 6.2],
    ),
    ("2001  11.5\n      1.2\n", {"column": 2}, [11.5, 1.2]),
    ("year t (s)\n2001  3.18\n2002  7.21\n", {"column": 2}, [3.18, 7.21]),
    ("table 2.5\nchair 7.5\ntable 3.5\n", {}, [2.5, 7.5, 3.5]),
    ('"2019"\n"1" 0.5\n"2" 0.25\n', {"column": "2019"}, [0.5, 0.25]),
    ("n tries x\n450 7\t8 642\n711 7\t8 347\n", {"column": "x"}, [642, 347]),
    ("a b c\n1  3\n4  6\n", {"column": 3}, [3, 6]),
    ("# grade v\nPoor  0.7\nGood  8.1\n", {"column": "v"}, [0.7, 8.1]),
    ("# of cars,mass\n1,2.5\n3,4.5\n", {"column": "# of cars"}, [1, 3]),
    ("# energy (MeV),n\n0.5,2.5\n1.5,4.5\n", {"column": "# energy (MeV)"}, [0.5, 1.5]),
    ("  dose body mass\n0   20        41\n1    5        52\n", {"column": "dose"}, [20, 5]),
    ("  dose body mass\n0   20        41\n1    5        52\n", {"column": "body mass"}, [41, 52]),
    ("body mass  car\n4.5        Polo Fox\n5.5        Rio\n", {"column": "body mass"}, [4.5, 5.5]),
    ("x group Sepal.Length\nM Ann           1108\nF ctrl          1719\n", {"column": 3}, [1108, 1719]),
    ("Table A.  Yields\n\n  group   y\n0  2431 1.5\n1   934 2.5\n", {"column": "group"}, [2431, 934]),
    ("body mass\twt\n1864.3\t\t5\n1120.5\t\t9\n\t\t3\n", {"column": "wt"}, [5, 9, 3]),
    ("place\t\tx\ty\nNew York\t\t2\nRio\t\t3\t4\n", {"column": "y"}, [2, 4]),
    (
        "site\tplace\t\tyear\tbody mass\nAnn\tMerc 230\t2001\t15.3\nEd\tPolo Fox\t2002\t28.4\n",
        {"column": 4},
        [15.3, 28.4],
    ),
    ("Table 1\ngrade, dose\nPoor, 10.8\nGood, 11.4\nGood, 15.4\n", {"column": 2}, [10.8, 11.4, 15.4]),
    ("Ann 7.5\n\nBob 3.5\n\nCy 4.5\n", {}, [7.5, 3.5, 4.5]),
    ("1\n----\n2\n----\n3\n", {}, [1, 2, 3]),
    ("1\n----\n2\n3\n", {"header": False}, [1, 2, 3]),
]
DOUBTFUL = [
    ("no|y|\n1|56|\n2|48|check|\n3|25|check|\n", {"column": "y"}, [56, 48, 25]),
    (
        "0.605|Merc 230\n0.593|Rio\n0.643|Lee, Ann\n\nSource: Lee, 1999\n",
        {"column": 1},
        [0.605, 0.593, 0.643],
    ),
    ("Rows:;2\n\nobs;Mass, g\n1;0,501\n2;0,601\n* 3 were lost\n", {"column": "Mass, g"}, [0.501, 0.601]),
    ("Weighings, May\nSite 2\tok\t21\nLee, Ann\tok\t60\na; b\tok\t19\n", {}, [21, 60, 19]),
    ("2024\n\n,t,site\n1,5.4,Ann\n2,-1.6,Di\n", {"column": 2}, [5.4, -1.6]),
    ("Mars\t1.5\t0.09\nVenus\t0.7\t0.01\nCeres\t2.8\t0.08\t3.3\n", {"column": 2}, [1.5, 0.7, 2.8]),
    ("\t0\t18.9\n\t2\t18.8\t0\n\t4\t18.6\ne\n", {"column": 3}, [18.9, 18.8, 18.6]),
    ("date,2019\n2024-01-01,7\n2024-01-02,21\n", {}, [7, 21]),
    ("rate,town\n24,Di\n57,Ann\n40.5,Average\n", {}, [24, 57]),
    (
        "id,area,n,rate\n1,N,10,0.2\n2,S,30,0.4\n3,E,20,0.1\n4,Total,60,0.27\n",
        {"column": "rate"},
        [0.2, 0.4, 0.1],
    ),
    (
        "id,firm,n,rate\n1,A,10,0.2\n2,B,30,0.4\n3,C,20,0.1\n4,Total,50,0.27\n",
        {"column": "rate"},
        [0.2, 0.4, 0.1, 0.27],
    ),
    (
        "id,grade,n,x\n1,A,10,0.2\n2,B,31,0.4\n3,C,19,0.1\n4,Average,20,0.9\n",
        {"column": "x"},
        [0.2, 0.4, 0.1, 0.9],
    ),
    ("| 2019 | 2020 |\n|---|---|\n| 2010 | 2030 |\n| 2025 | 2015 |\n", {"column": 3}, [2020, 2030, 2015]),
    ("X  X\n1  2\n-----\n1  1\n2  2\n", {"column": 2}, [2, 1, 2]),
    ("Table 2.\nAnn 7.5\nBob 3.5\n", {"column": 2}, [2, 7.5, 3.5]),
    ("Batch 2.5\n\nAnn 7.5\nBob 3.5\nCy 4.5\n", {"column": 2}, [2.5, 7.5, 3.5, 4.5]),
    ("a b c d e\nF 4 F 6 u\nM 2 M 4 v\n[12 rows x 3 columns]\n", {"column": 4}, [6, 4]),
    ("Weights of chicks by diet\n\nctrl 37\nBob 29\n\n[2 rows x 2 columns]\n", {"column": 2}, [37, 29]),
    ("x\n56\n60;check\n", {"column": 1}, [56, 60]),
    ("0\n587\n688;check\n", {"column": "0", "header": True}, [587, 688]),
    ("41\n25,check\n55,check\n", {"column": 1, "decimal": "point"}, [41, 25, 55]),
    ("Year:;1999\n#mass\n54\n11\n", {"column": "mass"}, [54, 11]),
    ("Average,1.9\nok,1.5\nSD,0.28\n", {}, [1.9, 1.5]),
    ('mass\n""\n2,0\n-4,2\n\nSum:;-2,2\nN;2\n', {"column": "mass"}, [2, -4.2]),
    ('"Mass, g",\n6.15,\n8.44,\nSD,1.62,\n', {"column": "Mass, g"}, [6.15, 8.44]),
    ("2024\n\n1,1\n2,15\n3,22\n4,52\n5,43\n6,55\n", {"column": 2}, [1, 15, 22, 52, 43, 55]),
    ("2024\nw,y\n(s),m/s\n40,221\n58,149\n37,100\n", {"column": "y"}, [221, 149, 100]),
    ("Results\ntown   x\n   B\n  Di  19\n Ann  18\n", {"column": "x"}, [19, 18]),
    ("name   len\nEd     6.7\nB      2.0   check\n", {}, [6.7, 2]),
    ("grade;mass\nPoor;51\nPoor;4\nAverage;15\nGood;15\n", {"column": "mass"}, [51, 4, 15, 15]),
    ("Station 12\nHeight 3.5\n1 52\n2 25\n3 20\nMean 32.33\n", {"column": 2}, [52, 25, 20]),
    ("car\t\tPM2.5\nNew York\t585\nLee, Ann\t367\tProvisional\n", {"column": "PM2.5"}, [585, 367]),
    (
        "site body mass\nBob  22.4\n     4.3\nCy   23.4\n\n* 3 were lost\n",
        {"header": True},
        [22.4, 4.3, 23.4],
    ),
    ('year w "body mass"\n2001 NA 19\n2002 1.5 10\nMean 14.5\nMax 19\n', {"column": 3}, [19, 10]),
    ("Rows:,3\n\n2001,2001,Flo,55\n2002,2002,Di,33\n2003,2003,Tarn,43\n", {"column": 4}, [55, 33, 43]),
    (
        'grade id "t (s)"\nok 1 NA\nPoor 2 0.254\nGood 3 0.811\n\nSD 0.39\n',
        {"column": "t (s)"},
        [0.254, 0.811],
    ),
    (
        "Weighings, May\ny\n9\n36\n58\n29,check\n58,Provisional\n25,Provisional\n",
        {"column": 1},
        [9, 36, 58, 29, 58, 25],
    ),
    (
        "Rio\t\t1\t2.1\nNew York\t2\t24.0\nMerc 230\t3\t7.7\nPolo Fox\t4\t4.2\n\nEnd of file\n",
        {"column": 3},
        [2.1, 24, 7.7, 4.2],
    ),
    (
        "place\t\tx\nLee, Ann\t26.8\na; b\t\t22.8\nRio\t\t6.5\nData were rounded to 2 places\n",
        {},
        [26.8, 22.8, 6.5],
    ),
    (
        "2024\n\nno  x    no\n1   458  1\n2   732  2\n3   558  3\n4   366  4\n5   595  5\n6   164  6\n",
        {"column": 2},
        [458, 732, 558, 366, 595, 164],
    ),
    (
        "Weighings, May\n\n2001;Rio;1,44\n2002;New York;2,57\n2003;Site 2;7,16\n"
        "2004;Lee, Ann;4,96\nAverage;;4,03\n",
        {"column": 3},
        [1.44, 2.57, 7.16, 4.96],
    ),
    (
        "Weighings, May\n\n28,12.7,Di,22.2\n18,5.0,Flo,11.5\n44,23.9,Cy,9.9\n37,26.7,,7.7\n"
        "59,22.8,A,1.8\n59,29.9,B,24.8\n3,12.6,Ann,5.9\n",
        {"column": 4},
        [22.2, 11.5, 9.9, 7.7, 1.8, 24.8, 5.9],
    ),
]


@pytest.mark.parametrize(("content", "options", "values"), PLAIN)
def test_the_values_come_with_no_warning(content, options, values):
    assert read(content, **options) == (values, "")


@pytest.mark.parametrize(("content", "options", "values"), DOUBTFUL)
def test_the_values_come_with_a_warning_that_names_a_line(content, options, values):
    found, said = read(content, **options)
    assert found == values
    assert "line" in said
