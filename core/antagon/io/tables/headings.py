"""What the words and units in an experiment's table say."""

import re
import unicodedata
from functools import lru_cache

NUMBER = r"[-+]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d[\d.,]{0,40}|[.,]\d{1,40})(?:[eE][-+]?\d{1,3})?"
SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400, "week": 604800}
METRES = {"nm": 1e-9, "µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0}

_TIME_UNITS = {
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?|minuten",
    "h": "h|hrs?|hours?|stunden?|std|heures?|horas?",
    "d": "d|days?|tage?|jours?|dias?",
    "week": "wks?|weeks?",
    "generation": "gens?|generations?",
    "transfer": "transfers?",
    "passage": "passages?",
    "cycle": "cycles?",
    "frame": "frames?",
}
_UNIT = "|".join(_TIME_UNITS.values())
_TIME = "t|times?|time ?points?|elapsed|age|zeit|temps|tiempo|tempo"
_REPLICA = "replicas?|replicates?|reps?|repeat|colony|inoculum|culture|sample|well|tube|flask|population|spot|name|id"
_GROUP = "experiment|exp|plate|dish|batch|run|trial|series|group|line|position|strain|condition|treatment"
_KINDS = {
    "shares": r"shares?|freq|frequency|frequencies|fractions?|frac|proportions?|percent|percentage|pct|%",
    "diameters": "diameters?|diam",
    "radii": "radius|radii",
    "areas": "areas?",
}
_LENGTH = re.compile(r"(?<![a-zμ/])(nm|[μu]m|microns?|mm|cm|px|pixels?|(?<=[(\[])m)(?: ?(?:\^|\*\*)? ?(2))?(?![a-zμ/])")
_OTHER_LENGTHS = {"μm": "µm", "um": "µm", "micron": "µm", "pixel": "px"}
_GAPS = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", "n.d.", "missing", "-", "--", ".", "?"}


@lru_cache(4096)
def words(cell: str) -> str:
    """In lower case, with `²` as `2`, and with spaces for underscores and between the words of `timeHours`."""
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", unicodedata.normalize("NFKC", cell[:200].replace("Â", "")))
    return " ".join(text.casefold().replace("_", " ").split())


def _has(pattern: str, cell: str) -> bool:
    return bool(re.search(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])", words(cell)))


def is_gap(cell: str) -> bool:
    return cell.casefold() in _GAPS


def is_extinct(cell: str) -> bool:
    return cell.casefold() in ("extinct", "dead", "died")


def measurement(cell: str) -> tuple[str, str] | None:
    """The digits of a cell such as `12.5 %`, and the unit after them."""
    found = re.fullmatch(rf"({NUMBER}) ?(%|[^\W\d]{{2,7}}\^?[2²]?)?", cell)
    if not found or (found[2] not in (None, "%") and not _LENGTH.fullmatch(words(found[2]))):
        return None
    return found[1], found[2] or ""


def time_unit(heading: str) -> str | None:
    return next((unit for unit, spellings in _TIME_UNITS.items() if _has(spellings, heading)), None)


def names_time(heading: str) -> bool:
    bare = " ".join(re.findall(r"[^\W_]+", words(heading)))
    if words(heading) in ("d", "h", "s"):  # these name wells and replicas too
        return False
    return bool(
        re.fullmatch(rf"(?:(?:elapsed|incubation|culture|sampling) )?(?:{_TIME})(?: \D*)?", bare)
        or re.fullmatch(rf"(?:{_UNIT})(?: (?:{_UNIT}|no|number|(?:after|since|post|of) \D*))?", bare)
    )


@lru_cache(4096)
def moment(cell: str) -> tuple[tuple[str, str | None], ...]:
    """The digits and the unit of each part of a time: `12`, `Day 3`, `1 h 30 min`, `1:30:00`, `Area at 12 h`."""
    text = words(cell)
    if found := re.fullmatch(rf"(?:(?:{_TIME}) ?[=:]? ?|x)?({NUMBER})", text):
        return ((found[1], None),)
    if found := re.fullmatch(r"(\d+):([0-5]\d):([0-5]\d)", text):
        return tuple(zip(found.groups(), ("h", "min", "s"), strict=True))
    if found := re.fullmatch(r"(\d+) ?h ?([0-5]\d)", text):
        return ((found[1], "h"), (found[2], "min"))
    part = rf"({NUMBER}) ?[(\[]?({_UNIT})(?![^\W\d])"
    if re.fullmatch(rf"(?:\D*?[ =(\[]|[tx])?(?:{part} ?){{1,3}}(?:\D|(?<=[m^x])2)*", text):
        return tuple((digits, time_unit(unit)) for digits, unit in re.findall(part, text))
    if found := re.fullmatch(rf"(?:\D*[ (])?(?=[a-z]{{3}})({_UNIT}) ?({NUMBER})(?:[ )](?:\D|(?<=[m^x])2)*)?", text):
        return ((found[2], time_unit(found[1])),)
    return ()


def names_replica(heading: str, *, or_group: bool = True) -> bool:
    pattern = f"{_REPLICA}|{_GROUP}" if or_group else _REPLICA
    bare = " ".join(re.findall(r"[^\W_]+", words(heading)))
    return bool(re.fullmatch(rf"(?:(?:bio|biological|technical) )?(?:{pattern})(?: (?:id|no|nr|number|name))?", bare))


def names_treatment(heading: str) -> bool:
    return _has("strain|condition|treatment|genotype|medium", heading)


def names_summary(heading: str) -> bool:
    return _has(
        r"means?|averages?|avg|median|sd|s\.d|std|stdev|stddev|se|sem|s\.e\.m|deviation|errors?|variance|cv|ci|"
        r"totals?|subtotal|sum|count|^min$|^max$|minimum|maximum|^n$|mittelwert|moyenne|summe",
        heading,
    )


def names_extra(heading: str) -> bool:
    """Whether this heads something that is kept beside the measurements."""
    return _has(
        r"notes?|comments?|remarks?|date|temp|temperature|°c|od|ph|humidity|intensity|index|unnamed|perimeter|"
        "circularity|roundness|solidity|density|cfu",
        heading,
    )


def kinds(heading: str) -> set[str]:
    """What the heading says was measured. An area fraction is a share."""
    found = {kind for kind, spellings in _KINDS.items() if _has(spellings, heading)}
    if "%" in heading or words(heading) == "f":
        found.add("shares")
    if any(unit[2] for unit in _LENGTH.finditer(words(heading))):
        return found - {"shares"} or {"areas"}
    return {"shares"} if found == {"shares", "areas"} else found


def says_percent(heading: str) -> bool:
    return bool(re.search(r"(?<!\d)(?<!\d )%", heading)) or _has("percent|percentage|pct", heading)


def length_unit(heading: str) -> str | None:
    # "90 mm dish" is a size, and not the unit of a column.
    found = _LENGTH.search(re.sub(r"(?<![\w.])[\d.,]+ ?[a-zμ]+", "", words(heading)))
    return _OTHER_LENGTHS.get(found[1].removesuffix("s"), found[1]) if found else None
