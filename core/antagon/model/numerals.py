"""Numbers as people type them."""


def as_number(text: str) -> int | float | str:
    """The number that the text spells, or else the text."""
    for kind in (int, float):
        try:
            return kind(text.replace("−", "-"))
        except ValueError:
            continue
    return text
