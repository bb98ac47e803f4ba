"""Sizes beyond which a file is refused at once. All are well above the largest real downloads."""

from climort_engine.common.messages import InputError

FILE_BYTES = 1_000_000_000
"""Of a table or an archive, and of what an archive unpacks to. NetCDF files are not loaded, and have no limit."""
MEMBERS = 50_000
TEXT_CELLS = 400_000_000
WORKBOOK_CELLS = 30_000_000
VALUES = 30_000_000
"""Read from one file, once regions, sex and years are chosen."""


def require_within(name: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise InputError(
            f"{name} is too large: it has {size:,} {unit} or more, and the limit is {limit:,}. "
            "Download or save only the regions and years that you need."
        )
