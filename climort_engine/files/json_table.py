"""The table inside any JSON: a list of records, lists of equal length, or series that are keyed by their dates."""

from collections.abc import Iterator
from typing import Any

from climort_engine.files.choices import NoTable
from climort_engine.files.json_stat import is_json_stat, json_stat_rows, parsed_json

Rows = list[list[Any]]
_DEEPEST = 6
_MOST_FACTS = 20


def json_rows(name: str, content: bytes) -> Rows:
    """The facts beside the table, each under its name; then the headings, and the table's rows."""
    whole = parsed_json(name, content)
    for wrapped in (whole, *(whole.values() if isinstance(whole, dict) else ())):
        if is_json_stat(wrapped):
            return json_stat_rows(name, wrapped)
    tables = sorted(_tables(whole, 0), key=lambda table: -len(table) * len(table[0]))
    if not tables:
        raise NoTable(f"{name} is JSON with no table in it. Download or save it as CSV or .xlsx.")
    if len(tables) > 1 and tables[1][0] == tables[0][0]:
        raise NoTable(f"{name} is JSON with several tables alike. Download one at a time, or save it as CSV or .xlsx.")
    facts = [[key, each] for key, each in whole.items() if _is_cell(each)] if isinstance(whole, dict) else []
    units = _units(whole)
    headings = [f"{heading} ({units[heading]})" if heading in units else heading for heading in tables[0][0]]
    return [[_cell(each) for each in row] for row in (*facts[:_MOST_FACTS], headings, *tables[0][1:])]


def _is_cell(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _cell(value: Any) -> str | float:
    """A number has no spelling to doubt."""
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e100
    return float(value) if is_number else "" if value is None or not _is_cell(value) else str(value)


def _units(whole: Any) -> dict[str, str]:
    parts = whole.items() if isinstance(whole, dict) else ()
    listed = (part for key, part in parts if key.lower().endswith("units") and isinstance(part, dict))
    return {heading: unit for part in listed for heading, unit in part.items() if isinstance(unit, str)}


def _tables(node: Any, depth: int) -> Iterator[Rows]:
    if table := _table(node):
        yield table
    elif depth < _DEEPEST and not _is_cell(node):
        for part in node.values() if isinstance(node, dict) else node:
            yield from _tables(part, depth + 1)


def _table(node: Any) -> Rows:
    if isinstance(node, list) and len(node) > 1:
        if all(isinstance(each, list) and each and all(map(_is_cell, each)) for each in node):
            return node
        if all(isinstance(each, dict) for each in node) and not any(_holds_a_list(each) for each in node[:3]):
            records = list(map(_flat, node))
            headings = list(dict.fromkeys(key for record in records for key in record))
            return [headings, *([record.get(key) for key in headings] for record in records)] if headings else []
    if isinstance(node, dict) and node:
        columns = list(node.values())
        if all(isinstance(each, list) and 1 < len(each) == len(columns[0]) for each in columns):
            is_flat = len(columns) > 1 and all(_is_cell(each[0]) for each in columns)
            return [list(node), *map(list, zip(*columns, strict=True))] if is_flat else []
        are_alike = all(isinstance(each, dict) and each and each.keys() == columns[0].keys() for each in columns)
        if are_alike and all(key[:1].isdigit() and _is_cell(cell) for key, cell in columns[0].items()):
            return [["", *node], *([key, *(each[key] for each in columns)] for key in columns[0])]
    return []


def _holds_a_list(record: dict[str, Any]) -> bool:
    """Of records, which is then the table."""
    return any(isinstance(each, list) and len(each) > 4 and isinstance(each[0], dict) for each in record.values())


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """One level down, a field keeps its own name unless that is taken."""
    flat = {key: each for key, each in record.items() if _is_cell(each)}
    for key, inner in record.items():
        for own, each in inner.items() if isinstance(inner, dict) else ():
            flat[f"{key} {own}" if own in flat else own] = each
    return flat
