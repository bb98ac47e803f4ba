"""Which rows may be the header."""

from collections.abc import Iterator

from climort_engine.files.grid import Grid
from climort_engine.files.layout.across import times_across
from climort_engine.files.spelling.climate_headings import climate_variable
from climort_engine.files.spelling.dates import stamp_of, week_of
from climort_engine.files.spelling.headings import role_of
from climort_engine.files.spelling.numbers import is_number

_ROWS_SEARCHED = 300
_COLUMNS_SEARCHED = 80
_MOST_TRIED = 25
_TIERS = 4


def heads_a_table(grid: Grid, header: int) -> bool:
    """It names keys, and is not one of the short blocks about a station that can come first."""
    texts, numbers = grid.row(header), grid.row_numbers[header : header + 4]
    is_long = len(numbers) < 4 or numbers[-1] - numbers[1] == 2
    return bool(is_long) and sum(map(bool, texts)) > len(texts) / 2 and any(map(role_of, texts))


def possible_headers(grid: Grid, kind: str) -> Iterator[int]:
    """Rows that name a key or run through time, and rows of words with numbers right under them."""
    tried, preamble = 0, _preamble(grid)
    for header in range(preamble, min(len(grid.codes), _ROWS_SEARCHED)):
        texts = {c: text for c, text in enumerate(grid.row(header)[:_COLUMNS_SEARCHED]) if text}
        if len(texts) == 2 and texts.get(0, "").endswith(":"):
            continue
        words = [text for text in texts.values() if not is_number(text) and not stamp_of(text) and not week_of(text)]
        heads_numbers = len(words) >= 0.75 * len(texts) and any(
            map(is_number, grid.row(header + 1)[:_COLUMNS_SEARCHED])
        )
        could_head = any(map(role_of, words)) or heads_numbers or len(times_across(texts, kind)[1]) > 1
        could_head = could_head or (kind == "climate" and sum(bool(climate_variable(text)) for text in words) > 1)
        is_lone_key = list(texts) == [0] and role_of(texts[0]) and any(map(is_number, grid.row(header + 2)[1:2]))
        if (
            (len(texts) > 1 or is_lone_key)
            and could_head
            and not (_is_dated_like_the_next(grid, header, texts) or _is_a_row_of_figures(grid, header))
        ):
            yield header
            if (tried := tried + 1) == _MOST_TRIED:
                return


def _preamble(grid: Grid) -> int:
    """The rows of comments, or too short to be its header, that stand above a text file's table."""
    if not grid.separator:
        return 0
    rows = [[text for text in grid.row(at)[:_COLUMNS_SEARCHED] if text] for at in range(_ROWS_SEARCHED)]
    are_figures = [sum(map(is_number, row)) >= max(2, len(row) / 3) for row in rows]
    body = next((at for at in range(len(are_figures) - 2) if all(are_figures[at : at + 3])), 0)
    for at in range(body - 1, max(body - _TIERS, 0), -1):
        if (
            len(rows[at]) >= len(rows[body])
            and not any(map(is_number, rows[at]))
            and any(map(str.isidentifier, rows[at]))
        ):
            wide = (row for row in rows[:at] if 2 * len(row) > len(rows[body]) and row[0][0] not in "!*#")
            above = [row for row in wide if "=" not in row]
            return at if not above and at > _TIERS else 0
    return 0


def _is_a_row_of_figures(grid: Grid, row: int) -> bool:
    """It names no key, and has its numbers where the rows have them that run on from a row of full headings."""

    def shape(at: int) -> list[bool | None]:
        return [is_number(text) if text else None for text in grid.row(at)[:_COLUMNS_SEARCHED]]

    own, top = shape(row), row - 1
    if (
        True not in own
        or None in own[:1]
        or any(map(role_of, grid.row(row)))
        or own not in (shape(row + 1), shape(top))
    ):
        return False
    while shape(top) == own:
        top -= 1
    headings = grid.row(top)
    return set(shape(top)) == {False} and len(set(headings)) == len(headings) and any(map(role_of, headings))


def _is_dated_like_the_next(grid: Grid, row: int, texts: dict[int, str]) -> bool:
    def is_time(text: str) -> bool:
        return bool(stamp_of(text) or (week_of(text) or (0,))[0])

    below = [cells for at in (row + 1, row + 2) if (cells := grid.row(at))]
    return len(below) == 2 and any(all(map(is_time, (text, below[0][c], below[1][c]))) for c, text in texts.items())
