import numpy as np
import pytest

from antagon import InputError, Scenario, coarsening, coarsening_sweep, survival, survival_sweep, theory, times
from antagon.studies.sweep.grid import Grid

SMALL = Scenario(size=32, generations=10, seed=1)


def test_coarsening_follows_the_schedule_and_a_swept_mutation():
    treated = SMALL.replace(fraction=0, change=[{"generation": 6, "back_mutation": 1, "mutation": 0}])
    none, every = coarsening_sweep(treated, {"mutation": [0, 1]}, runs=2)
    assert none.fractions.value.tolist() == [[1, 0]] * 6
    assert dict(zip(every.generations, every.fractions.value[:, 1], strict=True)) == {
        generation: 1 <= generation <= 6 for generation in (0, 1, 2, 4, 6, 10)
    }


def test_the_spectrum_is_that_of_the_chosen_strain_and_names_change_nothing():
    three = SMALL.replace(payoffs=np.zeros((3, 3)), fractions=[0.7, 0, 0.3])
    absent = coarsening(three, runs=4)
    present = coarsening(three.replace(strains=["a", "b", "c"], colours=["red", "sky", "plum"]), runs=4, strain="c")
    assert np.array_equal(absent.fractions.value, present.fractions.value)
    assert present.fractions.value[0] == pytest.approx([0.7, 0, 0.3], abs=0.025)
    assert not absent.n_s.value[-1] > 0
    assert present.n_s.value[-1] > 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mutation": 0.01}, "meaningless"),
        ({"payoffs": np.zeros((3, 3))}, "3 strains"),
        ({"change": [{"generation": 3, "delta": 0.1}]}, "no one rule"),
    ],
)
@pytest.mark.parametrize(
    "study",
    [
        lambda scenario: survival(scenario, runs=1),
        lambda scenario: survival_sweep(scenario, {"payoff_0_1": [0, 0.1]}, runs=1, method="splitting"),
        lambda scenario: times(scenario, runs=1),
        theory.constants_of,
    ],
)
def test_one_clone_needs_a_plain_pair(study, options, cause):
    with pytest.raises(InputError, match=rf"{cause}.*scenario\.pair"):
        study(SMALL.replace(**options))


@pytest.mark.parametrize("name", ["delta", "alpha", "payoff_0_0", "payoff_1_0"])
def test_the_axes_of_a_reversed_pair_give_its_points(name):
    grid = Grid.spanning({name: [0.1, 0.3]}, SMALL.replace(sigma=0.2).replace).pair(1, 0)
    again = Grid.spanning(grid.axes, grid.points[0].replace)
    for ours, theirs in zip(grid.points, again.points, strict=True):
        assert (ours.sigma, ours.delta) == pytest.approx((theirs.sigma, theirs.delta))


@pytest.mark.slow
def test_a_pair_has_the_times_of_its_sigma_and_delta():
    named = Scenario(size=16, seed=1, payoffs=[[0.1, 0], [0.1, 0.4]], strains=["a", "b"])
    ours, theirs = (
        times(scenario, runs=100, fixations=2) for scenario in (named, Scenario(size=16, seed=1, sigma=0.2, delta=0.4))
    )
    assert ours.row() == theirs.row()
    assert ours.front_speed.value > 0
