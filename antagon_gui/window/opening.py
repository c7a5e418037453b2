"""What a file holds for the window, told from its content. It can be slow, and uses no Qt."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.geometry.flat import Flat
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon_gui.session.communities import with_new_strain

_HDF5_SIGNATURE = b"\x89HDF"


@dataclass(frozen=True)
class Opened:
    path: Path
    scenario: Scenario
    is_run: bool = False
    note: str = ""


@dataclass(frozen=True)
class FoundImage:
    path: Path


@dataclass(frozen=True, eq=False)
class Inferred:
    path: Path
    scenario: Scenario | None
    text: str
    plot: NDArray[np.uint8]


def is_run(path: Path) -> bool:
    """Whether it is meant as a run file or a run's folder. It may still be damaged."""
    try:
        if path.is_dir() or path.suffix.lower() in (".h5", ".hdf5"):
            return True
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(_HDF5_SIGNATURE)) == _HDF5_SIGNATURE
    except OSError:
        return False


def read_file(path: Path, progress: Progress) -> Opened | FoundImage | Inferred:
    """A run, a scenario, an image or an experiment's table. Raises `InputError` if it is none of them."""
    from antagon.io.images.reader import image_kind, read_image
    from antagon.io.images.start import fitting_size
    from antagon.io.run_file.planning import RUN_FILE
    from antagon.io.run_file.reader import open_run
    from antagon.io.scenario.file import read_options
    from antagon.io.tables.experiment import is_table

    if is_run(path):
        if path.is_dir():
            if not (path / RUN_FILE).is_file():
                raise InputError(f"The folder {path} holds no {RUN_FILE}. Choose a run, a scenario file or an image.")
            path /= RUN_FILE
        run = open_run(path)
        run.frame(surface_only=True)  # damaged cells must show before the run on screen is given up
        return Opened(path, run.scenario, is_run=True)
    if image_kind(path) is not None:
        read_image(path)  # a damaged file has no classes to adjust
        return FoundImage(path)
    if is_table(path):
        return _inferred(path, progress)
    options = read_options(path)
    try:
        scenario = Scenario(**options)
    except InputError as error:
        raise InputError(f"{path} does not describe a single run: {error}") from None
    if scenario.start == "image" and scenario.image is not None:
        size = fitting_size(scenario.image, max(scenario.size))  # also refuses an image that cannot be used
        scenario = scenario if "size" in options else scenario.replace(size=size)
    return Opened(path, scenario)


def started_from(path: Path, image: Path, present: Scenario) -> Opened:
    """The `present` rule, on a lattice with the picture's proportions. `image` holds the classes of `path`."""
    from antagon.io.images.start import classified_image, fitting_size

    name = str(image.absolute())
    if classified_image(name).third and len(present.strains) == 2:
        present = with_new_strain(present)
    geometry = present.geometry if geometry_of(present).is_lattice else Flat.name
    return Opened(path, present.replace(geometry=geometry, image=name, size=fitting_size(name, max(present.size))))


def _inferred(path: Path, progress: Progress) -> Inferred:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from antagon.studies.inference import infer

    try:
        inference = infer(path, progress=progress)
    except InputError as error:
        raise InputError(
            f"{error}{' Such options go to the command “antagon infer”.' * ('--' in str(error))}"
        ) from None
    canvas = FigureCanvasAgg(figure := Figure((6.8, 3.5), dpi=200, layout="constrained"))
    inference.plot(figure.add_subplot())
    canvas.draw()  # type: ignore[no-untyped-call]
    plot = np.ascontiguousarray(np.asarray(canvas.buffer_rgba())[..., :3])  # type: ignore[no-untyped-call]
    return Inferred(
        path, inference.scenario, "\n".join([inference.sentence, *inference.notes, *inference.scenario_notes]), plot
    )
