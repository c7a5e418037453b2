import csv
import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon import InputError
from antagon.io.tables.survival import read_survival_table, survival_rows

RECORDS = [
    {"sigma": 0.675, "delta": 0.045, "initial_radius": 20.5, "runs": 100_000, "survived": 1234},
    {"sigma": -1.125, "delta": 0.1, "initial_radius": 40, "runs": 2_000_000, "survived": 5000},
]
HEADINGS = {"sigma": "σ", "delta": "δ", "initial_radius": "Initial Radius (cells)", "runs": " RUNS"}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "survival.csv"

    def read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_survival_table(path)

    return read


@settings(derandomize=True, deadline=None)
@given(
    columns=st.permutations(list(RECORDS[0])),
    delimiter=st.sampled_from(",;\t"),
    marks=st.sampled_from([".,", ",.", ",\u00a0", ".'", ".", ","]),
    runs=st.sampled_from([",", ".2E", ",.2f"]),
    above=st.sampled_from(["", "sep={}\r\n", "Survival, by sigma; May{}\r\n\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1253"]),
    padding=st.integers(0, 2),
)
def test_a_saved_sheet_gives_the_same_rows(read, columns, delimiter, marks, runs, above, encoding, padding):
    local = str.maketrans({".": marks[0], ",": marks[1:]})
    rows = [
        [format(row[name], runs if name == "runs" else ",").translate(local) for name in columns] for row in RECORDS
    ]
    rows = [[HEADINGS.get(name, name) for name in columns], rows[0], [""] * len(columns), rows[1], []]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(row + [""] * padding for row in rows)
    assert read(above.format(delimiter) + text.getvalue(), encoding) == survival_rows(RECORDS)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("01. Mai;0,1;100;5", "sigma must be a number, not '01. Mai'"),
        ("675;0,1;100;5", "sigma is '675', which is far too large"),
        ("0;0,1;1,00E+06;1,23E+05", "survived is '1,23E+05', which a spreadsheet has probably rounded"),
        ("0;1;10.000;5", "runs is '10.000', where '.' could mark decimals or thousands"),
        ("0.5;0,1;10,000;5", "runs is '10,000', where"),
        ("0;0,1;100;2,5", "survived must be a whole number"),
        ("0;0,1;100;5;7", "it has 5 cells"),
    ],
)
def test_damage_is_named_with_its_line(read, row, words):
    with pytest.raises(InputError, match=re.escape(f"survival.csv, line 4: {words}")):
        read(f"Title\nsigma;delta;runs;survived\n\n{row}\n")


@pytest.mark.parametrize(
    ("header", "words"), [("?;?;runs;survived", "no column sigma, delta"), ("σ;sigma;δ;runs;survived", "two columns")]
)
def test_bad_headers(read, header, words):
    with pytest.raises(InputError, match=words):
        read(f"{header}\n0;0;1;1")


def test_rows_saved_as_single_cells_and_tables_pasted_together(read):
    table = '"sigma,delta,runs,survived"\n"0,4.5%,100.000,5"\n'
    assert read(table * 2) == survival_rows([{"sigma": 0, "delta": 0.045, "runs": 100, "survived": 5}] * 2)


def test_a_row_of_totals_is_not_taken_for_data(read):
    with pytest.raises(InputError, match=r"line 3: geometry must be .*'Total'"):
        read("geometry,sigma,delta,runs,survived\nFlat,0,0.1,100,5\nTotal,0,0.1,100,5")
