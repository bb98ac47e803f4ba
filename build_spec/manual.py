"""Write the manual's table of settings from their declarations."""

import re
from pathlib import Path

from climort_engine.common.settings import DECLARED, Settings

PAGE = Path(__file__).resolve().parent.parent / "docs" / "batch.md"


def with_current_settings(page: str) -> str:
    rows = ["| Key | Default | Meaning |", "|---|---|---|"]
    for name, declared in DECLARED.items():
        default = getattr(Settings(), name)
        text = ",".join(default) if isinstance(default, tuple) else format(default, "g" * isinstance(default, float))
        rows.append(f"| `{name}` | {text and f'`{text}`'} | {declared.help} Use {declared.allowed}. |")
    return re.sub(r"(?m)^\| Key \| Default .*\n(?:\|.*\n)+", lambda _: "\n".join([*rows, ""]), page)


if __name__ == "__main__":
    PAGE.write_text(with_current_settings(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
