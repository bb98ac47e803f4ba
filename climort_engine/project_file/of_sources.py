"""Readings and notices, as the file keeps them."""

from collections.abc import Iterable, Mapping
from typing import Any

from climort_engine.common.messages import Fix, Notice
from climort_engine.files.choices import Choices
from climort_engine.files.reading import Citation, Reading

_AS_THEY_ARE = (
    *("kind", "name", "table", "checksums", "synthetic", "detected", "aliases", "measure", "model", "sex"),
    *("population", "daily", "account", "on_1_january", "a_year_early"),
)


def stored_reading(reading: Reading) -> dict[str, Any]:
    choices = {name: choice for name, choice in vars(reading.choices).items() if choice != getattr(Choices(), name)}
    facts = {name: getattr(reading, name) for name in _AS_THEY_ARE}
    return facts | {
        "choices": choices,
        "notices": stored_notices(reading.notices),
        "citations": reading.citations,
        "by_sex": list(map(stored_reading, reading.by_sex)),
    }


def restored_reading(stored: Mapping[str, Any]) -> Reading:
    return Reading(
        **{name: stored[name] for name in _AS_THEY_ARE if name in stored},
        choices=Choices(**{name: tuples(choice) for name, choice in stored["choices"].items()}),
        notices=restored_notices(stored["notices"]),
        citations=tuple(Citation(*parts) for parts in stored.get("citations", ())),
        by_sex=tuple(map(restored_reading, stored.get("by_sex", ()))),
    )


def stored_notices(notices: Iterable[Notice]) -> list[dict[str, Any]]:
    return [
        {"text": notice.text, "warning": notice.warning, "grave": notice.grave}
        | ({"fix": {"label": notice.fix.label, "settings": dict(notice.fix.settings)}} if notice.fix else {})
        for notice in notices
    ]


def restored_notices(stored: Iterable[Mapping[str, Any]]) -> tuple[Notice, ...]:
    def fix(offer: Mapping[str, Any] | None) -> Fix | None:
        return Fix(offer["label"], tuples(list(offer["settings"].items()))) if offer else None

    return tuple(
        Notice(notice["text"], notice["warning"], fix(notice.get("fix")), notice.get("grave", False))
        for notice in stored
    )


def tuples(part: Any) -> Any:
    """JSON has only lists."""
    return tuple(map(tuples, part)) if isinstance(part, list | tuple) else part
