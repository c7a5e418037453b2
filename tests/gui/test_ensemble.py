import pytest

from antagon import Scenario
from antagon_gui.workers import ensemble
from antagon_gui.workers.ensemble import survival_question


@pytest.mark.parametrize(("packed", "generations"), [(0, 10), (59, 10), (60, 20), (199, 80), (200, 160)])
def test_the_ensemble_leaves_packing_to_the_visible_run(packed, generations):
    assert survival_question(Scenario(initial_radius=40, final_radius=200), packed).generations == generations


def test_the_question_is_bounded_and_ignores_the_mixture():
    question = survival_question(Scenario(generations=10**9, fraction=0.1), 0)
    assert (question.start, question.generations) == ("single", 1000)
    assert question == survival_question(Scenario(generations=10**9, fraction=0.2), 0)
    assert survival_question(Scenario(disc_radius=3), 0).start == "disc"


def test_an_endless_ensemble_stops_when_its_panel_closes_or_its_time_is_up(open_window, monkeypatch):
    monkeypatch.setattr(ensemble, "MOST_RUNS", 10**12)
    user = open_window(plots=True, generations=20)
    caption, worker = user.window.survival.caption, user.session.ensemble.worker
    user.wait(lambda: "so far" in caption.text())
    user.window.docks["Survival"].close()
    assert worker.join(5)

    monkeypatch.setattr(ensemble, "MOST_PROCESSOR_SECONDS", 0)
    user.window.docks["Survival"].toggleViewAction().trigger()
    user.wait(lambda: " runs\n" in caption.text())
    assert worker.join(5)
