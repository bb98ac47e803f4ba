"""Where the icons, style and help pages are."""

from pathlib import Path

_BESIDE_PACKAGES = Path(__file__).resolve().parents[2]


def resource(*parts: str) -> Path:
    """The folder is `resources` in a checkout, and `climort_resources` once installed."""
    installed = _BESIDE_PACKAGES / "climort_resources"
    return (installed if installed.is_dir() else _BESIDE_PACKAGES / "resources").joinpath(*parts)
