"""The text of one cell, and what a spreadsheet may do to it."""

import re
import unicodedata
from decimal import Decimal

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?0?\d)?")
_DIGITS_KEPT = 15  # by a spreadsheet
_END_OF_LATIN_LETTERS = "\u0250"


def tidy(cell: str) -> str:
    """A cell's text, without the quote that stops it being run as a formula."""
    text = unicodedata.normalize("NFC", cell).strip().strip("\u200b\ufeff")
    return re.sub(r"""^'(?=[-=+@\d])|^="(.*)"$""", r"\1", text)


def guarded(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    if text.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{text}"
    return text


def read_number(cell: str) -> Decimal | None:
    """No mark runs to thousands, so a comma is a decimal comma."""
    text = tidy(cell).replace(",", ".").replace("−", "-")
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def format_number(value: Decimal, decimal_comma: bool = False) -> str:
    text = f"{value.normalize():f}"
    return text.replace(".", ",") if decimal_comma else text


def _is_rounded_id(cell: str, digits: str) -> bool:
    """As 007 becomes 7, and 123456789012 becomes 1.23E+11."""
    shown = Decimal(cell.replace(",", "."))
    digits_lost = max(int(shown.as_tuple().exponent), len(digits) - _DIGITS_KEPT)
    if digits_lost <= 0:
        return shown == int(digits)
    return abs(shown - int(digits)) < 10**digits_lost


def _is_saved_letter(saved: str, letter: str) -> bool:
    """A letter that the code page lacks is saved as ?, or without its accent."""
    if letter.isascii() or not saved.isascii():
        return saved == letter
    return saved == "?" or letter < _END_OF_LATIN_LETTERS


def is_saved_form(cell: str, ours: str) -> bool:
    """Whether a spreadsheet may have made `cell` of our text, with no edit."""
    cell, ours = tidy(cell), tidy(ours)
    if cell == ours:
        return True
    if ours.isdecimal() and re.fullmatch(r"\d+([.,]\d+)?(E\+\d+)?", cell, re.I):
        return _is_rounded_id(cell, ours)
    return len(cell) == len(ours) and all(map(_is_saved_letter, cell, ours))
