"""Numbers as people and spreadsheets write them."""

import math
import re
from typing import Literal, TypeAlias

Decimal: TypeAlias = Literal["point", "comma"]

_MINUS = dict.fromkeys(map(ord, "−–—‐‑‒﹣－"), "-")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))
_PLAIN = _MINUS | _INVISIBLE | {0xFF10 + digit: str(digit) for digit in range(10)} | {0xFF0E: ".", 0xFF0B: "+"}
_SIZE = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_NUMBER = re.compile(rf"[+-]?{_SIZE}")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,'’ \u00a0\u202f\u2009])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_WITH_UNIT = re.compile(rf"([+-]?{_SIZE})\s*([^\W\d_]+|°)")
_COMPLEX = re.compile(
    rf"(?:([+-]?{_SIZE})\s*(?=[+-]))?(\+\s*-|[+-]?)\s*(?:({_SIZE})\s*\*?\s*[ij]|[ij]\s*\*?\s*({_SIZE}))"
)
_POLAR = re.compile(rf"({_SIZE})\s*∠\s*([+-]?{_SIZE})\s*(?:°|deg)")
LONGEST = 400  # characters


def plain(text: str) -> str:
    """The text with ASCII signs and digits, and no padding."""
    return (text if text.isascii() else text.translate(_PLAIN)).strip()


def parse_number(text: str) -> float:
    """One typed number, with a decimal point or comma. Raises ValueError, also for NaN and infinity."""
    cell = plain(text)
    if len(cell) > LONGEST or not _NUMBER.fullmatch(cell):
        raise ValueError(f"{quoted(text)} is not a number")
    value = float(cell.replace(",", ".").replace("d", "e").replace("D", "e"))
    if not math.isfinite(value):
        raise ValueError(f"{quoted(text)} is too large")
    return value


def parse_cell(text: str, decimal: Decimal | None = None) -> tuple[float | complex, str]:
    """A table's cell and the unit written in it: 1.5, 1.234,5, -31deg, 0.5-0.9j, 1.1 + i0.08 or 1∠45°.

    `decimal` settles 1,234 and 1.234; without it the mark is a decimal one. Raises ValueError.
    """
    cell = plain(text)
    if len(cell) > LONGEST:
        raise ValueError(f"{quoted(text)} is not a number")
    if (grouped := _GROUPED.fullmatch(cell)) and (
        not _NUMBER.fullmatch(cell) or grouped[1] == {"point": ",", "comma": ".", None: ""}[decimal]
    ):
        return parse_number(cell.replace(grouped[1], "")), ""
    if _NUMBER.fullmatch(cell):
        return parse_number(cell), ""
    if match := _COMPLEX.fullmatch(cell.strip("() ").lower()):
        size = parse_number(match[3] or match[4])
        return complex(parse_number(match[1] or "0"), -size if "-" in match[2] else size), ""
    if match := _POLAR.fullmatch(cell):
        turn = math.radians(parse_number(match[2]))
        return parse_number(match[1]) * complex(math.cos(turn), math.sin(turn)), ""
    if match := _WITH_UNIT.fullmatch(cell):
        return parse_number(match[1]), match[2]
    raise ValueError(f"{quoted(text)} is not a number")


def may_be_thousands(cell: str) -> bool:
    """Whether the one mark in this number could be a decimal mark or a thousands mark, as in 1,234."""
    return bool(_GROUPED.fullmatch(cell) and _NUMBER.fullmatch(cell))


def quoted(text: str) -> str:
    """A file's text, fit to stand in a message."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text.strip()[:40])
    return f'"{shown}…"' if len(text.strip()) > 40 else f'"{shown}"'


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
