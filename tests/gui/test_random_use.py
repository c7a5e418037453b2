import random

import av
import numpy as np

from antagon import Simulation

TYPED = {
    "sigma": ["0", "0.675", "-9", "x"],
    "delta": ["0", "-0.3", "3", "1e400"],
    "size": ["4", "30x8", "7"],
    "generations": ["0", "1", "500"],
    "initial_radius": ["2", "5.5", "8"],
    "final_radius": ["2", "8", "12.25"],
    "fraction": ["0", "0.3", "1"],
    "disc_radius": ["0", "3", "1000"],
    "seed": ["", "7"],
}


def test_hasty_random_use_leaves_a_true_run_and_whole_movies(open_window, tmp_path):
    user = open_window(plots=True, initial_radius=4, final_radius=12, size=32)
    window, dice = user.window, random.Random(1)
    fields = window.form.fields
    for turn in range(80):
        action = dice.choice(["type", "type", "type", "choose", "play", "step", "reset", "record", "speed"])
        if action == "type":
            option = dice.choice([option for option in TYPED if fields[option].isVisible()])
            user.type(option, dice.choice(TYPED[option]))
        elif action == "choose":
            box = fields[dice.choice(["geometry", "start"])].box
            user.choose(box, box.itemData(dice.randrange(box.count())))
        elif action == "speed":
            window.speed.slider.setValue(dice.randint(0, window.speed.slider.maximum()))
        elif action == "record" and window.exporter.recording is None:
            window.exporter.start_recording(tmp_path / f"{turn}.mp4")
        else:
            user.click(action)
        user.qtbot.wait(dice.choice([0, 0, 10]))
        assert not window.banner.isVisible(), window.banner.message.text()

    window.exporter.join()
    movies = list(tmp_path.iterdir())
    assert movies
    for path in movies:
        with av.open(str(path)) as movie:
            assert movie.streams.video[0].frames > 0
    user.session.set_speed(3000)
    user.click("reset")
    user.click("play")
    user.wait(lambda: user.session.ended)
    headless = Simulation(user.session.scenario.replace(seed=user.session.view.scenario.seed))
    headless.advance(headless.scenario.generations)
    assert np.array_equal(user.session.view.frame.cells, headless.frame.cells)
