import pytest

from antagon import InputError, Scenario
from antagon.model.numerals import typed_number


@pytest.mark.parametrize(
    ("text", "quantity", "taken"),
    [
        ("1,000", "count", 1000),
        ("1.000.000", "count", 10**6),
        ("10\u202f000", "count", 10_000),
        ("1,024 × 768", "count", "1024x768"),
        ("0,5", "real", 0.5),
        ("0,675", "real", 0.675),
        ("−1,125", "small", -1.125),
        ("1.125", "real", 1.125),
        ("1,000.5", "real", 1000.5),
        ("1.000,5", "real", 1000.5),
        *((text, "count", text) for text in ("1.000", "1,00,0", "")),
        *((text, "real", text) for text in ("1,500", "0.1,0.2", "2/3")),
    ],
)
def test_a_field_takes_what_can_mean_only_one_number(text, quantity, taken):
    assert typed_number(text, quantity) == taken


@pytest.mark.parametrize(
    ("option", "text", "mend"),
    [
        ("generations", "1,000", "Leave the commas out: write 1000."),
        ("deme_size", "1,000,000", "Leave the commas out: write 1000000."),
        ("size", "1,024", "Leave the commas out: write 1024."),
        ("generations", "1.500", "could mean 1500 or 1.5. Write one"),
        ("disc_radius", "1,500", "could mean 1500 or 1.5. Leave the commas out"),
        ("sigma", "0,5", "Write 0.5,"),
        ("generations", "10,20", "from 0 to 1000000000"),
    ],
)
def test_a_refusal_gives_the_mend_and_writes_no_such_commas_itself(option, text, mend):
    with pytest.raises(InputError) as refusal:
        Scenario(**{option: text})
    assert mend in str(refusal.value)
    assert ",0" not in str(refusal.value).replace(text, "")
