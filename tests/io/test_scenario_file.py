import os
import re

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon import InputError, Scenario
from antagon.io.scenario.file import read_options
from antagon.io.scenario.values import image_path
from antagon.studies.sweep.grid import Grid, is_swept
from tests.support.cli import antagon

CLEAN = Scenario(size="64x32", sigma=0.5, delta=-0.1, start="disc", disc_radius=3, generations=4, seed=1)
SPELLINGS = [
    ['size = "64x32"', "SIZE = 64x32", "size = [64,\n 32, # high\n]", "size = “64 × 32”"],
    ["sigma = 0.5", "σ = .5", '"σ"="0.5"', "--sigma\u00a0=\u00a05e-1", "Sigma: +0.50 # it's “strong”"],
    ["delta = -0.1", "δ = −0.1", "Delta = '−0.1'", "delta = –.1"],
    ['start = "disc"', "Start = DISC", "start = ‘Disc’", "```toml\nstart = ｄｉｓｃ\n```"],
    ["disc_radius = 3", "--disc-radius = 3.", "\tDisc Radius = 03"],
    ["generations = 4\nseed = 1", 'generations = "4"\n\nseed = 0x1'],
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenarios") / "s.toml"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_options(path)

    return read


@settings(derandomize=True, deadline=None)
@given(
    st.tuples(*map(st.sampled_from, SPELLINGS)).flatmap(st.permutations),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
)
def test_every_spelling_gives_the_clean_run(read, lines, end, encoding):
    assert Scenario(**read("\n".join(lines).replace("\n", end).encode(encoding))) == CLEAN


@pytest.mark.parametrize(("comment", "page"), [("5 µm… größer", "cp1252"), ("表の σ", "cp932"), ("опыт", "cp1251")])
def test_code_pages_in_comments(read, comment, page):
    assert read(f"# {comment}\n".encode(page) + "σ = 0.5".encode()) == {"sigma": 0.5}


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("sigma = [0,1]", [0, 1]),
        ('sigma = [−.1, "0.2"]', [-0.1, 0.2]),
        ('sigma = "0,0.1"', "0,0.1"),
        ("sigma = 0:0.6:7", "0:0.6:7"),
        ('size = "64,128"', "64,128"),
        ('initial_radius = "10,20,40"', "10,20,40"),
    ],
)
def test_sweeps(read, line, value):
    assert list(read(line).values()) == [value]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("\nsigam = 1", "line 2: There is no option 'sigam'. The nearest is 'sigma'"),
        ("seed = 1\n[rule]\nsigma = 1", "line 2: A scenario has no tables"),
        ("sigma = 1\nσ = 1", "line 2: sigma is already set on line 1"),
        ("σ = 1\n\nα = 0", "lines 1 and 3: alpha and beta are another way"),
        *((f"sigma = {text}", "decimal comma") for text in ("0,5", '"0,1"', "[0,1, 0,2]", '["0,1"]', "0:0,6:7")),
        ("generations = 1,000", "thousands separator"),
        ("seed = 1\nfraction = 2", "line 2: --fraction must be"),
        ("fraction = [0.5, 2]", "line 1: --fraction must be"),
        ("sigma = 99", "line 1: "),
        ("sigma = [0,\ndelta = 1", "must end with ]"),
        ('start = "disc', "quotes"),
        ("sigma =", "no value"),
        ("", "is empty"),
        ("σ = 1".encode("cp1253"), "UTF-8"),
        (b"\x89HDF\r\n\x1a\n", "stored run"),
        (bytes(range(256)), "binary"),
        pytest.param("#" * 1_100_000, "1 MB", id="large"),
    ],
)
def test_refusals(read, content, words):
    with pytest.raises(InputError, match=rf"s\.toml.*{re.escape(words)}"):
        read(content)


def test_a_folder_and_a_pipe_are_refused(tmp_path):
    with pytest.raises(InputError, match="a folder"):
        read_options(tmp_path)
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        with pytest.raises(InputError, match="a pipe"):
            read_options(tmp_path / "pipe")


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.sampled_from(["sigma =", "size =", "start =", "image =", ""]), st.text("01.,:-e[]{}\"'“#=\\\nx ~", max_size=9)
)
def test_any_text_is_read_or_refused_by_name(read, key, text):
    try:
        outcome = read(key + text)
    except InputError as error:
        outcome = str(error)
    assert "s.toml" in outcome if isinstance(outcome, str) else bool(outcome) >= bool(key)


def test_paths_of_images(read, tmp_path):
    for written in (r'"new\tab 1.tif"', r"'new\tab 1.tif'", r'"new\\tab 1.tif"', "new/tab 1.tif", "“new/tab 1.tif”"):
        assert image_path(written, tmp_path) == str(tmp_path / "new" / "tab 1.tif")
    for written in (r'"C:\new\plate.tif"', r'"C:\\new\\plate.tif"'):
        assert image_path(written, tmp_path) == r"C:\new\plate.tif"
    path = str(tmp_path / "Ana's #2 – a,b.png")
    assert read(tomli_w.dumps({"image": path})) == {"image": path}


def test_the_command_runs_a_file_from_notepad(tmp_path):
    (tmp_path / "s.toml").write_text("\r\n".join(lines[1] for lines in SPELLINGS), encoding="utf-16")
    antagon("run", "s.toml", "--out", "out", cwd=tmp_path)
    assert Scenario(**read_options(tmp_path / "out" / "scenario.toml")) == CLEAN


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("2/3", [2 / 3]),
        ('"2 / 3"', [2 / 3]),
        ("[0.5, 2/3]", [0.5, 2 / 3]),
        ('["1/3", "2/3"]', [1 / 3, 2 / 3]),
        ('"0,2/3"', [0, 2 / 3]),
        ("0:2/3:3", [0, 0.333333333333, 2 / 3]),
    ],
)
def test_migration_may_be_a_fraction(read, written, values):
    given = read(f"migration = {written}")["migration"]
    grid = Grid.spanning({"migration": given if is_swept(given) else [given]}, Scenario)
    assert [point.migration for point in grid.points] == values


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("migration = 0.667", "the fraction 2/3"),
        ("migration = [0, 3/4]", "0 to 2/3, not 0.75"),
        ("migration = 1/0", "not '1/0'"),
        ("size = 256/16", "--size must be"),
        ("N = 10", "'deme_size'"),
        ("m = 0.1", "'migration'"),
    ],
)
def test_a_slip_with_demes_names_what_works(read, line, said):
    with pytest.raises(InputError, match=f"line 1: .*{said}"):
        read(line)
