"""The pages of the manual, and the examples in them."""

import re

from tests.support.cli import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page):
    """(language, text) for each fenced block, in order."""
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def shell_lines(page):
    blocks = (text for language, text in examples(page) if language == "sh")
    return [line for text in blocks for line in text.replace("\\\n", "").splitlines()]
