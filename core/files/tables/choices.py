"""What the user says of a table where the file does not, in a design file or in the preview."""

import json
from dataclasses import replace
from typing import Literal

from core.errors import InputError
from core.files.tables.columns import AXES, Columns, Purpose, chosen_columns, guess_columns, open_units
from core.files.tables.numbers import quoted
from core.files.tables.table import Table
from core.files.tables.units import LENGTHS, ROLES
from core.model import Flag, Model


class TableChoices(Model):
    table: str | None = None  # the sheet or the variable
    columns: tuple[str, ...] | dict[str, str] | None = None  # such as "x mm": all in order, or some by their heading
    decimal: Literal["point", "comma"] | None = None
    conjugated: Flag | None = None


def pick_table(tables: list[Table], name: str | None) -> Table:
    if name is None:
        return tables[0]
    for table in sorted(tables, key=lambda table: table.name != name):
        if name == table.name or name in table.name.split(", "):
            return table
    listed = ", ".join(quoted(table.name) for table in tables[:12] if table.name)
    raise InputError(f"there is no {quoted(name)}; the file has {listed or 'one table, with no name'}", "table")


def settle(tables: list[Table], choices: TableChoices, purpose: Purpose, length: str = "") -> tuple[Table, Columns]:
    """The table and its columns, where nobody is there to ask: a doubt is refused with the key that settles it.

    `length` is the unit of positions for a file that states none.
    """
    table = pick_table(tables, choices.table)
    columns, doubt = guess_columns(table, purpose)
    if choices.table is None and not doubt:
        rivals = [other.name for other in tables[1:12] if _roles(other, purpose) == _roles(table, purpose)]
        if rivals:
            raise InputError(f'{quoted(table.name)} and {quoted(rivals[0])} would both do; give "table"')
    if choices.columns is not None:
        columns, doubt = chosen_columns(table, columns, choices.columns, purpose), ""
    if length in LENGTHS:
        columns = tuple(replace(each, unit=each.unit or length) if each.role in AXES else each for each in columns)
    if table.doubt:
        raise InputError(f'{table.doubt}; give "decimal" as "point" or "comma"')
    if questions := [*filter(None, [doubt]), *open_units(table, columns)]:
        example = [f"{each} {next(iter(ROLES[each.role].units), '') * (not each.unit)}".strip() for each in columns]
        shown = f", in the form {json.dumps(example)}" if len(example) <= 12 else ""
        raise InputError(f'{"; ".join(questions)}; give "columns"{shown}')
    return table, columns


def _roles(table: Table, purpose: Purpose) -> set[str]:
    return {column.role for column in guess_columns(table, purpose)[0]} - {"skip", "name", "number"}
