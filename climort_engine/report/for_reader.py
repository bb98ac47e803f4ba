"""The engine's messages speak to whoever runs it. A report's reader can change nothing."""

import re

from climort_engine.common.settings import without_flags

_VERBS = (
    "add|allow|analyse|anchor|assume|check|choose|consider|correct|exclude|give|leave|match|merge|multiply|press|"
    "remove|rename|say|set|try|use|widen"
)
_ADVICE = re.compile(rf"(?:(?:If|Otherwise|To)\b[^,]*, )?(?:{_VERBS})\b", re.IGNORECASE)
_ADVICE_AT_END = re.compile(rf"(?:, so|;) (?:{_VERBS}) [^.]*\.$")


def for_reader(message: str) -> str:
    """The finding, without its cure."""
    finding, *rest = re.split(r"(?<=[.?]) (?=[A-Z])", without_flags(message))
    return " ".join([finding, *(_ADVICE_AT_END.sub(".", each) for each in rest if not _ADVICE.match(each))])
