"""The guided experiments, and what they claim."""

import math

import pytest
from PyQt6.QtCore import Qt

import antagon
from antagon import InputError
from antagon_gui.panels.experiments.file import bundled_experiments, read_experiment

EXPERIMENTS, _ = bundled_experiments()
OWN = """title = "Mine"
[[step]]
text = "<b>Will it grow?</b>"
scenario = { size = 32, delta = 2, fraction = 0, generations = 60, seed = 1 }
discs = [[0.5, 0.5, 5]]
choices = ["Yes & no", "No"]
result = "$mutants of $discs_left"
"""


def press(user, words):
    user.qtbot.mouseClick(user.window.tutor.strip.buttons[words], Qt.MouseButton.LeftButton)


def result_of(user, choice):
    strip = user.window.tutor.strip
    user.wait_for_generation(0)
    user.session.set_speed(math.inf)
    press(user, choice)
    user.wait(lambda: "Watch what happens" not in strip.text.text())
    return strip.text.text()


def test_the_experiments_are_offered_twice_and_each_ends_with_its_results(open_window):
    user = open_window(initial_radius=4, final_radius=6)
    tutor, results = user.window.tutor, []
    tutor.start_offering()
    assert tutor.strip.isVisible()
    tutor.strip.close_button.click()
    for is_offered in (True, False):
        user.click("play")
        user.wait(lambda: not user.session.playing)
        assert tutor.strip.isVisible() == is_offered
        tutor.strip.close_button.click()
    tutor.actions[0].trigger()
    for step in (step for experiment in EXPERIMENTS for step in experiment.steps):
        assert step.text in tutor.strip.text.text()
        results.append(result_of(user, step.choices[0]))
        if len(results) == 4:
            assert len({fate.radius == 0 for fate in user.session.view.discs}) == 2
        for onward in list(tutor.strip.buttons):
            press(user, onward)
    assert not any("$" in result or "…" in result for result in results)
    assert "gone: 2, 3. Still there: 10, 14." in results[2]
    assert "is now 0%" in results[4]
    assert user.session.view.yellow_fraction > 0.01


def test_the_chances_that_the_experiments_quote():
    tumor = EXPERIMENTS[2].steps[1].scenario
    flat = tumor.replace(geometry="flat")
    assert antagon.survival(flat, runs=4000, threads=1).probability == pytest.approx(1 / 80, rel=0.35)
    assert antagon.survival(tumor, runs=200, threads=1).probability > 0.85
    assert 0.35 < antagon.survival(flat.replace(disc_radius=5.5), runs=200, threads=1).probability < 0.65


def test_a_teacher_opens_her_own_until_another_run_replaces_it(open_window, tmp_path):
    (tmp_path / "mine.toml").write_text(OWN, encoding="utf-8-sig", newline="\r\n")
    user = open_window()
    user.window.documents.open(tmp_path / "mine.toml")
    user.wait(lambda: user.session.view and user.session.view.discs)
    assert result_of(user, "Yes & no") == "You predicted: Yes & no. 100% of 5"
    user.session.paint(0, 3, 0)
    user.wait(lambda: "experiment of your own" in user.window.tutor.strip.text.text())
    user.session.load(antagon.Scenario(size=16))
    assert not user.window.tutor.strip.isVisible()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("delta", "detla", "step 1: There is no option 'detla'"),
        ("$mutants", "$yellow", "cannot quote \\$yellow"),
        ("0.5, 0.5, 5", "5, 5", "A disc is"),
        ("size = 32", "final_radius = 70", "discs lie on a lattice"),
        ("result", "answer", "no key 'answer'"),
        ('"Mine"', "“Mine”", "straight double quotes"),
        ('["Yes & no", "No"]', '"No"', "choices must be a list"),
    ],
)
def test_a_faulty_experiment_is_explained(tmp_path, old, new, words):
    (tmp_path / "mine.toml").write_text(OWN.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        read_experiment(tmp_path / "mine.toml")
