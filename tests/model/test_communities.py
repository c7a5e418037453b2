"""Matrices, names, shares and schedules, and how they pass through files."""

import math
import tomllib
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import InputError, Scenario, Simulation
from antagon.io.scenario.file import read_options, scenario_text
from antagon.model.matrices import daughter_chances
from antagon.model.scenario import schedule_of, with_changes
from antagon.model.strains import PALETTE

KILLER = [[0, -0.9, 0], [-0.1, -0.1, -0.1], [-0.04, -0.04, -0.04]]
NAMES = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=12)


def matrices(count, low, high):
    return st.lists(st.lists(st.floats(low, high), min_size=count, max_size=count), min_size=count, max_size=count)


@st.composite
def communities(draw):
    count = draw(st.integers(2, 8))
    mutations = np.array(draw(matrices(count, 1e-12, 0.1))) * (1 - np.eye(count))
    shares = np.array(draw(st.lists(st.floats(0.01, 1), min_size=count, max_size=count)))
    return Scenario(
        payoffs=draw(matrices(count, -0.7, 0.7)),
        mutations=mutations,
        fractions=shares / shares.sum(),
        strains=[
            f"{number}{name}" for number, name in enumerate(draw(st.lists(NAMES, min_size=count, max_size=count)))
        ],
        change=[{"generation": 3, "payoffs": draw(matrices(count, -0.7, 0.7))}, {"generation": 9, "mutation": 0.01}],
    )


@given(communities())
def test_a_community_survives_its_file_and_its_options(tmp_path, scenario):
    (tmp_path / "s.toml").write_text(text := scenario_text(scenario), encoding="utf-8")
    assert Scenario(**read_options(tmp_path / "s.toml")) == Scenario(**tomllib.loads(text)) == scenario
    assert scenario.replace(seed=None) == scenario


@given(communities())
def test_each_pair_alone_is_the_papers_model(scenario):
    for resident, mutant in permutations(range(min(len(scenario.strains), 3)), 2):
        rule = scenario.pair(resident, scenario.strains[mutant]).rule
        for chance, third in ((rule.p1, resident), (rule.p2, mutant)):
            assert daughter_chances(scenario.payoffs, (resident, mutant, third))[mutant] == pytest.approx(chance)


def test_sigma_and_delta_stand_for_a_matrix_and_more_strains_have_none():
    assert Scenario(payoffs=[[0, -0.675], [-0.6, 0.075]]) == Scenario(sigma=0.675, delta=0.15)
    rule = Scenario(payoffs=KILLER).rule
    assert {rule.sigma, rule.delta, rule.p1, rule.p2, rule.alpha} == {None}
    assert Scenario(strains=list("abcd")).fractions == (0.25,) * 4


def test_a_change_inherits_what_it_leaves_out_even_after_a_sweep():
    scenario = Scenario(sigma=0.1, change=[{"generation": 5, "delta": 0.3}]).replace(sigma=0.4)
    assert [(change.sigma, change.delta) for change in schedule_of(scenario)] == [(0.4, 0.3)]


def test_a_steered_run_becomes_a_scenario_with_the_same_cells():
    steered = Simulation(Scenario(size=32, generations=30, seed=1, change=[{"generation": 20, "delta": 0.5}]))
    for options in ({"sigma": 0.3}, {"mutations": [[0, 0.1], [0, 0]]}, {"mutations": [[0, 0], [0, 0]], "sigma": -1}):
        steered.set_rule(**options)
        steered.advance(4)
    assert len(steered.changes) == 3
    steered.advance(100)
    assert (steered.frame.rule.sigma, steered.frame.rule.delta) == (-1, 0.5)
    repeated = Simulation(with_changes(steered.scenario, steered.changes))
    repeated.advance(100)
    assert dict(repeated.scenario.change[0]) == {"generation": 4, "mutation_0_1": 0.1}
    assert np.array_equal(repeated.frame.cells, steered.frame.cells)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"payoffs": [[0, 1], [0]]}, "Row 1 of payoffs has 1 entries"),
        ({"payoffs": [[0, math.nan], [0, 0]]}, "Row 0, column 1 of payoffs must be a number"),
        ({"payoffs": np.zeros((9, 9))}, "2 to 8 strains"),
        ({"payoffs": [[0, 0, -5], [0, 0, 0], [0, 0, 0]]}, r"\(0, 1, 2\) a daughter of strain 0 .* raise row 0"),
        ({"payoffs": KILLER, "sigma": 0.1}, "in place of --sigma"),
        ({"payoffs": KILLER, "mutations": [[0, 0.1], [0, 0]]}, "2 rows, and there are 3 strains"),
        ({"mutations": [[0.1, 0], [0, 0]]}, "Row 0, column 0 of mutations must be 0"),
        ({"mutations": [[0, 0], [1e-15, 0]]}, "Row 1, column 0 .* from 1e-12"),
        ({"mutations": [[0, 0.6, 0.6], [0, 0, 0], [0, 0, 0]]}, "Row 0 of mutations adds up to 1.2"),
        ({"mutation": 0.1, "mutation_0_1": 0.2}, "by another name"),
        ({"payoff_0_2": 1}, "numbered from 0 to 1"),
        ({"fractions": [0.6, 0.2, 0.1]}, "add up to 0.9"),
        ({"payoffs": KILLER, "strains": ["a", "b"]}, "2 entries, and there are 3"),
        ({"strains": ["a", "b", " a"]}, "Entries 0 and 2"),
        ({"colours": ["red", "puce"]}, "Entry 1 of colours"),
        ({"change": [{"generation": 5, "delta": 0.1}, {"generation": 5, "delta": 0}]}, "change 2: .* come after 5"),
        ({"change": [{"generation": 5, "size": 8}]}, "'size' is no part of it"),
        ({"change": [{"generation": 5, "payoffs": KILLER}]}, "3 rows, and there are 2"),
        ({"sigma": 4, "change": [{"generation": 5, "delta": 2}]}, "change 1: sigma 4 with delta 2"),
    ],
)
def test_refusals_name_the_place_and_the_cause(options, words):
    with pytest.raises(InputError, match=words):
        Scenario(**options)


@pytest.mark.parametrize(
    "text",
    [
        'strains = ["a #1", "b, [c]"]\npayoffs = [[0, -0.5], [0.5, 0]]\n[[change]]\ngeneration = 10\nmutation = 0.1',
        "Strains: [“a #1”, ‘b, [c]’]\r\npayoffs = [  # A\r\n [0, −.5],\r\n\r\n [.5, 0,],\r\n]\r\n"
        "[[ Change ]] # drug\r\nGeneration = 1e1\r\nmutation-0-1 = '0.1'",
        'strains = "a #1", "b, [c]"\npayoffs = "[[0,-0.5],[0.5,0]]"\nchange = [{generation = 10, mutation = 0.1}]',
    ],
)
def test_a_file_as_people_write_it(tmp_path, text):
    (tmp_path / "s.toml").write_bytes(text.encode("utf-8-sig"))
    scenario = Scenario(**read_options(tmp_path / "s.toml"))
    assert (scenario.strains, scenario.payoffs) == (("a #1", "b, [c]"), ((0, -0.5), (0.5, 0)))
    assert [(change.generation, change.mutations[0][1]) for change in schedule_of(scenario)] == [(10, 0.1)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("payoffs = [[0, 0,5], [0, 0]]", "line 1: Row 0 of payoffs has 3"),
        ("payoffs = [[0, 1], [0, 0]\nsize = 8", "brackets of payoffs"),
        ("[[change]]\ngeneration = 1\ndelta = 0.1\nsize = 8", "above the first"),
        ("[change]\ngeneration = 1", r"no tables but \[\[change"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, text, words):
    (tmp_path / "s.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        read_options(tmp_path / "s.toml")


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "usual": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


@pytest.mark.parametrize("vision", VISIONS)
def test_the_default_colours_stay_apart(vision):
    seen = np.clip(np.array([strain.colour for strain in PALETTE]) ** 2.2 @ np.transpose(VISIONS[vision]), 0, 1)
    x, y, z = np.cbrt(seen @ np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]]).T).T
    lab = np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])
    assert np.linalg.norm(lab[:, None] - lab, axis=2)[np.triu_indices(len(lab), 1)].min() > 18
