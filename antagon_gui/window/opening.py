"""What a file holds for the window, told from its content. It can be slow, and uses no Qt."""

from dataclasses import dataclass
from pathlib import Path

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.geometry.flat import Flat
from antagon.model.scenario import Scenario
from antagon.model.strains import MUTANT

_HDF5_SIGNATURE = b"\x89HDF"


@dataclass(frozen=True)
class Opened:
    path: Path
    scenario: Scenario
    is_run: bool = False
    note: str = ""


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


def read_file(path: Path, present: Scenario) -> Opened:
    """A run, a scenario, or an image to start the `present` rule from. Raises `InputError` if it is none of them."""
    from antagon.io.images.reader import image_kind
    from antagon.io.images.start import classified_image, fitting_size
    from antagon.io.run_file.planning import RUN_FILE
    from antagon.io.run_file.reader import open_run
    from antagon.io.scenario.file import read_options

    if is_run(path):
        if path.is_dir():
            if not (path / RUN_FILE).is_file():
                raise InputError(f"The folder {path} holds no {RUN_FILE}. Choose a run, a scenario file or an image.")
            path /= RUN_FILE
        run = open_run(path)
        run.frame(surface_only=True)  # damaged cells must show before the run on screen is given up
        return Opened(path, run.scenario, is_run=True)
    if image_kind(path) is not None:
        image = str(path.absolute())
        geometry = present.geometry if geometry_of(present).is_lattice else Flat.name
        scenario = present.replace(geometry=geometry, image=image, size=fitting_size(image, max(present.size)))
        name = scenario.strains[MUTANT]
        note = f"{name[0].upper()}{name[1:]} starts on {classified_image(image).yellow} of the image"
        return Opened(path, scenario, note=note)
    options = read_options(path)
    try:
        scenario = Scenario(**options)
    except InputError as error:
        raise InputError(f"{path} does not describe a single run: {error}") from None
    if scenario.start == "image" and scenario.image is not None:
        size = fitting_size(scenario.image, max(scenario.size))  # also refuses an image that cannot be used
        scenario = scenario if "size" in options else scenario.replace(size=size)
    return Opened(path, scenario)
