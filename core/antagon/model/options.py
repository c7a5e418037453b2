"""Checks a scenario's options of space and time as users write them. `community` and `rule` check the strains'."""

import math
import os
import re
from collections.abc import Sequence
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any

from antagon.errors import InputError
from antagon.geometry import GEOMETRIES, Geometry
from antagon.locations import user_path
from antagon.model import checks
from antagon.model.limits import (
    MAX_DEME_SIZE,
    MAX_GENERATIONS,
    MAX_MIGRATION,
    MAX_RADIUS,
    MAX_SIDE,
    MIN_RADIUS,
    MIN_SIDE,
)
from antagon.model.numerals import option_number
from antagon.model.packing import STEPS_PER_DIAMETER, radius_step

_USUAL_GENERATIONS, _USUAL_GROWTH = 1000, 50


def implied_geometry(**given: object) -> str:
    implying = {
        geometry.name: name
        for geometry in GEOMETRIES.values()
        for name in geometry.implied_by
        if given.get(name) is not None
    }
    if len(implying) > 1:
        owners = ", but ".join(f"{checks.flag(name)} belongs to --geometry {owner}" for owner, name in implying.items())
        raise InputError(f"{owners}. Leave one kind out, or choose with --geometry.", *given)
    return next(iter(implying or GEOMETRIES))


def checked_deme_size(size: object) -> float:
    if isinstance(size, str) and size.strip().lower() in ("inf", "infinite", "infinity", "∞"):
        size = math.inf
    if not (isinstance(size, float) and size == math.inf):
        try:
            return checks.whole("deme_size", size, 1, MAX_DEME_SIZE)
        except InputError:
            raise checks.refusal("deme_size", f"a whole number from 1 to {MAX_DEME_SIZE:,}, or inf", size) from None
    return math.inf


def checked_migration(migration: object) -> float:
    if isinstance(migration, str) and "/" in migration:
        migration = option_number("migration", migration)
    if not 0 <= (checked := checks.number("migration", migration)) <= MAX_MIGRATION:
        refusal = checks.refusal("migration", "a number from 0 to 2/3", migration)
        fix = " Write the limit as the fraction 2/3, or stay below it with 0.666." * (checked > 0)
        raise InputError(f"{refusal}{fix}", "migration")
    return checked


def checked_size(size: Any) -> tuple[int, int]:
    allowed = f"N or WxH, with each side from {MIN_SIDE} to {MAX_SIDE:,} and an even height"
    sides = [size]
    if isinstance(size, str):
        sides = [int(side) if re.fullmatch(r"\s*\d{1,9}\s*", side) else side for side in re.split("[xX×]", size)]
    elif isinstance(size, Sequence):
        sides = list(size)
    try:
        width, height = (checks.whole("size", side, MIN_SIDE, MAX_SIDE) for side in sides * (1 + (len(sides) == 1)))
    except ValueError:
        raise checks.refusal("size", allowed, size) from None
    if height % 2:
        raise InputError(
            f"--size must be {allowed}, since offset rows wrap round in pairs. The height {height} is odd: "
            f"try {width}x{height + 1}.",
            "size",
        )
    return width, height


def checked_image(image: object, start: str, geometry: Geometry) -> str | None:
    if start == "image" and not geometry.is_lattice:
        raise InputError("An image cannot start a tumor. Use --geometry flat, or another --start.", "start", "geometry")
    if image is None:
        if start == "image":
            raise InputError("--start image needs --image, the PNG, JPEG or TIFF file to start from.", "image")
        return None
    path = os.fspath(image) if isinstance(image, os.PathLike) else image
    if not isinstance(path, str) or not path.strip() or re.search(r"[\x00\ud800-\udfff]", path):
        raise checks.refusal("image", "the path of a PNG, JPEG or TIFF file", image)
    # A stored run may come from another system, and its record must not change.
    is_absolute = PurePosixPath(path).is_absolute() or PureWindowsPath(path).is_absolute()
    return path if is_absolute else str(user_path(path).absolute())


def checked_radius(option: str, radius: object) -> float:
    return radius_step(checks.number(option, radius, MIN_RADIUS, MAX_RADIUS)) / STEPS_PER_DIAMETER


def checked_duration(
    geometry: Geometry, initial: float, final: float | None, generations: int | None
) -> tuple[float, int]:
    """The final radius and the number of generations, from whichever of them were given."""
    if final is not None:
        final = checked_radius("final_radius", final)
    usual_final = min(initial + _USUAL_GROWTH, MAX_RADIUS)
    if not geometry.grows:
        generations = _USUAL_GENERATIONS if generations is None else generations
        return final or usual_final, checks.whole("generations", generations, 0, MAX_GENERATIONS)

    if generations is not None:
        generations = checks.whole("generations", generations, 0, math.ceil(MAX_RADIUS - initial))
    if final is None:
        final = checked_radius(
            "final_radius", usual_final if generations is None else min(initial + generations, MAX_RADIUS)
        )
    if final < initial:
        raise checks.refusal("final_radius", f"from --initial-radius ({initial:g}) to {MAX_RADIUS}", final)
    needed = math.ceil(round(final - initial, 2))
    if generations not in (None, needed):
        raise InputError(
            f"--generations {generations} contradicts --final-radius {final:g}: a tumor grows one diameter a "
            f"generation, so from {initial:g} that takes {needed}. Give only one of the two.",
            "generations",
            "final_radius",
        )
    return final, needed
