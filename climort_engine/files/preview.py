"""What the mapping screen shows: the top of a sheet, and how it is understood under the present choices."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from climort_engine.common.messages import InputError
from climort_engine.common.progress import Progress
from climort_engine.files.choices import Choices
from climort_engine.files.layout.data_rows import data_rows
from climort_engine.files.layout.detect import find_layout, require_complete
from climort_engine.files.layout.rows import region_names
from climort_engine.files.providers import provider_of
from climort_engine.files.read import chosen_sheets, read
from climort_engine.files.reading import Reading
from climort_engine.files.source import Source

ROWS_SHOWN, COLUMNS_SHOWN = 400, 60


@dataclass(eq=False)
class Preview:
    reading: Reading | None = None
    error: InputError | None = None
    is_table: bool = False
    sheets: list[str] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)
    header_row: int = 0
    roles: dict[int, str] = field(default_factory=dict)
    regions: dict[str, str] = field(default_factory=dict)
    """All that the file has, with their other names."""


def preview(source: Source, kind: str, choices: Choices, progress: Progress) -> Preview:
    shown = Preview()
    try:
        shown.reading = read(source, kind, choices, progress)
    except InputError as error:
        shown.error = error
    with suppress(InputError):
        _describe_sheet(shown, source, kind, choices, progress)
    return shown


def _describe_sheet(shown: Preview, source: Source, kind: str, choices: Choices, progress: Progress) -> None:
    member = next(source.members(progress))
    if member.format == "netcdf":
        whole = read(source, kind, replace(choices, regions=()), progress) if choices.regions else shown.reading
        shown.regions = dict.fromkeys(whole.regions if whole and not choices.points else [], "")
        return
    shown.is_table = True
    grids = source.grids(member, choices.encoding, progress)
    shown.sheets = [grid.sheet for grid in grids if grid.sheet]
    chosen = chosen_sheets(member.name, grids, kind, choices)
    shown.row_numbers = chosen[0].row_numbers[:ROWS_SHOWN].tolist()
    shown.cells = [chosen[0].row(row)[:COLUMNS_SHOWN] for row in range(len(shown.row_numbers))]
    for grid in chosen:
        provider = provider_of(grid)
        layout = find_layout(grid, kind, provider, choices)
        if grid is chosen[0]:
            shown.roles = layout.roles()
            shown.header_row = int(grid.row_numbers[layout.header]) if layout.header >= 0 else 0
        require_complete(layout, grid, kind)
        shown.regions |= region_names(grid, layout, provider, data_rows(grid, layout, provider, choices))
