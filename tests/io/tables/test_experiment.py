import csv
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon.errors import InputError
from antagon.io.tables.experiment import is_table, read_experiment
from antagon.io.tables.survival import read_survival_table

NAN = math.nan


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "table.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return read_experiment(tmp_path / "table.csv", **options)

    return read


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


@settings(max_examples=120, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 999),
    layout=st.sampled_from(["rows", "columns", "long"]),
    form=st.sampled_from([",", ";", "\t", "xlsx"]),
    kind=st.sampled_from(["shares", "areas"]),
    title=st.booleans(),
    mean=st.booleans(),
    numbered=st.booleans(),
)
def test_every_layout_gives_the_same(tmp_path_factory, seed, layout, form, kind, title, mean, numbered):
    random = np.random.default_rng(seed)
    times = np.cumsum(random.integers(1, 30, random.integers(2, 6))) / 2
    values = random.uniform(0.01, 1 if kind == "shares" else 90, (random.integers(1, 5), len(times))).round(4)
    values[1:, 1:][random.random(values[1:, 1:].shape) < 0.2] = NAN
    names = [str(index + 1) if numbered else "ABCD"[index] for index in range(len(values))]
    what = "Share" if kind == "shares" else "Area (mm²)"

    def cell(number):
        text = f"{number:.4f}"
        return "NA" if math.isnan(number) else {"xlsx": number, ";": text.replace(".", ",")}.get(form, text)

    series = [*zip(names, values, strict=True), *[("Mean", values[0])] * mean]
    if layout == "rows":
        rows = [["", what], ["Replica", *(f"{time} h".replace(".", ",."[form != ";"]) for time in times)]]
        rows += [[name, *map(cell, row)] for name, row in series]
    elif layout == "columns":
        rows = [["Replica", *(name for name, _ in series)], ["Time (h)", *[what] * len(series)]]
        rows += [[cell(time), *(cell(row[index]) for _, row in series)] for index, time in enumerate(times)]
    else:
        rows = [["Replica", "Time (h)", what, "Who"]]
        rows += [
            [name, cell(t), cell(value), "Jo"] for name, row in series for t, value in zip(times, row, strict=True)
        ]
        order = random.permutation(4)
        rows = [[row[index] for index in order] for row in rows]
    rows = [["Killer yeast, second try"], []] * title + rows
    path = tmp_path_factory.mktemp("table") / "table"
    if form == "xlsx":
        workbook(path, data=rows)
    else:
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=form).writerows(rows)
    found = read_experiment(path)
    assert (found.kind, found.names, found.time_unit) == (kind, tuple(names), "h")
    assert found.length_unit == ("mm" if kind == "areas" else None)
    np.testing.assert_array_equal(found.times, times)
    np.testing.assert_array_equal(found.values, values)


@pytest.mark.parametrize(
    ("text", "options", "times", "values"),
    [
        ("Rep,2 h,90 min,0 / a,30%,20%,10%", {}, [0, 1.5, 2], [[0.1, 0.2, 0.3]]),
        ("Well,Day 1,Day 2,Mean / a,0.1,0.2,0.15", {}, [1, 2], [[0.1, 0.2]]),
        (",Time (h), / Replica,3,6 / a,0.1,0.2 / b,0.3,0.4", {}, [3, 6], [[0.1, 0.2], [0.3, 0.4]]),
        ("Replica,0,6 / 1,0.1,0.2 / 2,0.3,0.4", {}, [0, 6], [[0.1, 0.2], [0.3, 0.4]]),
        ("Time,1,2 / 0,0.1,0.2 / 6,0.3,0.4", {}, [0, 6], [[0.1, 0.3], [0.2, 0.4]]),
        ("x,3,6 / 1,0.1,0.2 / 2,0.3,0.4", {"layout": "rows"}, [3, 6], [[0.1, 0.2], [0.3, 0.4]]),
        ("x,3,6 / 1,0.1,0.2 / 2,0.3,0.4", {"layout": "columns"}, [1, 2], [[0.1, 0.3], [0.2, 0.4]]),
        ("t,a,b / 0,0.1,0.1 / 1,0, / 2,,0.2", {}, [0, 1, 2], [[0.1, 0, 0], [0.1, NAN, 0.2]]),
        ("t,Diameter (mm) / 0,2 / 1,4", {}, [0, 1], [[math.pi, 4 * math.pi]]),
        ("# t a b / 0 0.1 0.2 / 1 0.2 0.3", {}, [0, 1], [[0.1, 0.2], [0.2, 0.3]]),
        ("t,Area (mm2),Perimeter (mm) / 0,1,3 / 1,2,4", {}, [0, 1], [[1, 2]]),
        ("t,a / 0,1 / 1,2", {"kind": "radii"}, [0, 1], [[math.pi, 4 * math.pi]]),
        ("t,a (mm²),b (cm²) / 0,100,1 / 1,200,3", {}, [0, 1], [[1, 2], [1, 3]]),
        ("t;Area / 0;1,234 / 1;2,345", {"decimal": "comma"}, [0, 1], [[1.234, 2.345]]),
        ("t;Area / 0;1,234 / 1;2,345", {"decimal": "point"}, [0, 1], [[1234, 2345]]),
        ("t;Area / 0;1.234 / 1;2.345,5", {}, [0, 1], [[1234, 2345.5]]),
        ("t,a / 0,10 / 1,20", {"percent": True}, [0, 1], [[0.1, 0.2]]),
        ("t,Yellow (%) / 0,0.1 / 1,0.2", {"percent": False}, [0, 1], [[0.1, 0.2]]),
        (
            "Plate,Well,Day,f / 1,A,0,.1 / 1,A,1,.2 / 2,A,0,.3 / 2,A,1,.4 / 2,B,1,.5",
            {},
            [0, 1],
            [[0.1, 0.2], [0.3, 0.4], [NAN, 0.5]],
        ),
        ("Colony,Day,Area / a,0,1 / ,1,2 / b,0,3 / ,1,4", {}, [0, 1], [[1, 2], [3, 4]]),
        ("Colony,Day,Area / a,0,1 / a,1,2 / b,2,3 / b,3,4", {}, [0, 1, 2, 3], [[1, 2, NAN, NAN], [NAN, NAN, 3, 4]]),
        (
            "Experiment:,1,2 / Replica:,1,2 / Intensity,2060.5,2311 / Transfer,Area,Area / 0,2,6 / 1,0,7",
            {},
            [0, 1],
            [[2, 0], [6, 7]],
        ),
    ],
)
def test_tables_as_people_keep_them(read, text, options, times, values):
    found = read(text, **options)
    np.testing.assert_allclose(found.times, times)
    np.testing.assert_allclose(found.values, values)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,a / 0,10 / 1,20", "--kind"),
        ("t,a (mm) / 0,0.1 / 1,0.2", "--kind radii"),
        ("x,3,6 / 1,0.1,0.2 / 2,0.3,0.4", "--layout"),
        ("t;Area / 0;1,234 / 1;2,345", "--decimal"),
        ("t,Yellow (%) / 0,0.1 / 1,0.2", "--no-percent"),
        ("t,Share / 0,10 / 1,20", "--percent"),
        ("Rep,1 h,2 h / a,0.1,0.2 / b,0.3,oops", "row 3, column 3: 'oops'"),
        ("t,Area /  / 0,1 / 1,-2", "row 4, column 2: '-2' is below zero"),
        ("t,Area / 0,1 / x1y,2 / 2,3", "row 3, column 1: 'x1y' is not a time"),
        ("t,Area / 0,1 / 1,2,5 / 2,3", "decimal comma"),
        ("Rep,t,Area / a,0,1 / a,1,2 / a,1,3", "repeats the time"),
        ("Rep,t,Area,Share / a,0,1,.1 / a,1,2,.2", "--kind"),
        ("Rep,t,Area / a,NA,1 / a,1,2 / a,2,3 / a,3,3", "row 2, column 2: 'NA' is not a time"),
        ("Rep,t,Area / a,soon,1 / a,1,2 / a,2,3 / a,3,3", "row 2, column 2: 'soon' is not a time"),
        ("Rep,12 h / 1,0.1 / 2,0.3", "two or more times"),
        ("t,Yellow share,Blue share / 0,.1,.9 / 1,.2,.8", "one strain"),
        ("", "empty"),
    ],
)
def test_refusals_name_the_mend(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_what_is_left_out_is_noted(read):
    notes = " ".join(read("Rep,Initial,12 h,24 h / a,.1,.2,.3 / b,.1,.3,.4 / Mean,.1,.25,.35").notes)
    assert "column 2 ('Initial')" in notes
    assert "row 4 ('Mean" in notes


def test_workbooks(tmp_path):
    path = tmp_path / "book.xlsx"
    rows = [["Replica", "Time (h)"], [None, 0, 12], ["a", 0.07, "0,5"], ["b", 0.125, 0.25]]
    book = workbook(path, notes=[["Grown on YPD"]], first=rows)
    book["first"].merge_cells("B1:C1")
    book["first"].merge_cells("A1:A2")
    book["first"]["C3"] = "50,5 %"
    for place in ("B3", "B4", "C4"):
        book["first"][place].number_format = "0%"
    book.save(path)
    np.testing.assert_allclose(read_experiment(path).values, [[0.07, 0.505], [0.125, 0.25]])
    book.copy_worksheet(book["first"])["C4"] = "=1/4"
    book.save(path)
    with pytest.raises(InputError, match="--sheet"):
        read_experiment(path)
    assert read_experiment(path, sheet="First").names == ("a", "b")
    with pytest.raises(InputError, match=r"row 4, column 3.*formulas"):
        read_experiment(path, sheet=3)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="Save it again"):
        read_experiment(path)


def test_survival_tables_may_be_workbooks(tmp_path):
    rows = [["sigma", "delta", "runs", "survived"], [0.125, 0.1, 1000, 120]]
    workbook(tmp_path / "a.xlsx", notes=[["sigma is antagonism"]], data=rows)
    (row,) = read_survival_table(tmp_path / "a.xlsx")
    assert (row.sigma, row.runs, row.survived) == (0.125, 1000, 120)
    workbook(tmp_path / "b.xlsx", one=rows, two=rows)
    with pytest.raises(InputError, match="several sheets"):
        read_survival_table(tmp_path / "b.xlsx")


def test_tables_are_told_from_pictures():
    assert is_table("a.CSV")
    assert is_table(Path("a.xlsx"))
    assert not is_table("a.tif")


def test_a_heading_that_overrules_the_kind_is_noted(tmp_path):
    (tmp_path / "a.csv").write_text("Time (h),Area (mm^2)\n0,4\n1,5\n2,7\n")
    assert any("not as radii" in note for note in read_experiment(tmp_path / "a.csv", kind="radii").notes)
