"""What a stage returns beside its value: findings, checks, and counts of the values that it touched."""

import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Literal

from enficc.base.catalogues import Language, templates_of
from enficc.base.language import current_language
from enficc.base.words import Message, msg

# Whose threshold a check's is, as the lake stores it.
OUR_DEFAULT = "enficc default"
OUR_SETTING = "plant setting"

Severity = Literal["info", "warning", "error"]

_COMPARISONS = {">=": operator.ge, "<=": operator.le}


@dataclass(frozen=True)
class Finding:
    """Something the user should know. ``code`` is stable, and ``message`` is its English."""

    code: str
    severity: Severity
    message: str
    key: str | None = None
    """Of its wording in the catalogues. None in a run of release 1.0."""
    fields: dict[str, Any] = field(default_factory=dict)
    more: list[Message] = field(default_factory=list)
    """Sentences that follow its own, such as a doubt's price or a rejection's cause."""

    @classmethod
    def of(cls, said: Message, severity: Severity, code: str | None = None) -> "Finding":
        return cls(code or said.code, severity, str(said), said.key, said.fields)

    @property
    def said(self) -> Message:
        """The stored message stands in where this release has no such wording."""
        if self.key not in templates_of("en"):
            return Message(self.message)
        own = Message(self.key, self.fields)
        return msg("list.sentences", parts=[own, *self.more]) if self.more else own

    def followed_by(self, *more: Message) -> "Finding":
        return replace(self, message=" ".join([self.message, *map(str, more)]), more=[*self.more, *more])

    def at(self, file: str) -> "Finding":
        """The same finding, from a caller that knows the file."""
        return Finding.of(msg("at.file", file=file, problem=self.said), self.severity, self.code)

    def text(self, language: Language | None = None) -> str:
        language = language or current_language()
        try:
            return self.message if language == "en" else self.said.text(language)
        except (KeyError, ValueError):  # Stored by a release whose wording had other fields.
            return self.message


def note(key: str, /, **fields: object) -> Finding:
    return Finding.of(msg(key, **fields), "info")


def warning(key: str, /, **fields: object) -> Finding:
    return Finding.of(msg(key, **fields), "warning")


def rejection(key: str, /, **fields: object) -> Finding:
    """A rule's verdict that the plant has no figure."""
    return Finding.of(msg(key, **fields), "error")


@dataclass(frozen=True)
class Check:
    """A figure held to a threshold. ``rule`` is an article, or says that the threshold is ours."""

    code: str
    subject: str
    value: float | None
    comparison: str
    threshold: float
    unit: str
    rule: str
    passed: bool
    about: Message | None = None
    """The subject, for people, where it is more than a name."""

    @property
    def shown(self) -> float | None:
        """The figure, rounded for people, but never so far that a failure looks like the threshold."""
        if self.value is None:
            return None
        rounded = (round(self.value, digits) for digits in range(2 if self.unit else 4, 16))
        return next((figure for figure in rounded if self.passed or figure != self.threshold), self.value)


@dataclass(frozen=True)
class Tally:
    """How many values of one channel were dropped, changed or filled for one reason."""

    source: str
    channel: str
    variable: str
    code: str
    action: str
    count: int
    first: datetime | None
    last: datetime | None


def check(
    code: str, subject: str | Message, value: float, comparison: str, threshold: float, unit: str, rule: str
) -> Check:
    """A figure that is not finite fails."""
    finite = math.isfinite(value)
    passed = finite and bool(_COMPARISONS[comparison](value, threshold))
    figure, about = float(value) if finite else None, subject if isinstance(subject, Message) else None
    return Check(code, str(subject), figure, comparison, float(threshold), unit, rule, passed, about)


Fact = Finding | Check | Tally
Evidence = list[Fact]


def findings_in(evidence: Iterable[Fact]) -> list[Finding]:
    """Each once, in the order found."""
    found = (fact for fact in evidence if isinstance(fact, Finding))
    return list({(finding.code, finding.severity, finding.message): finding for finding in found}.values())


def checks_in(evidence: Iterable[Fact]) -> list[Check]:
    return [fact for fact in evidence if isinstance(fact, Check)]


def tallies_in(evidence: Iterable[Fact]) -> list[Tally]:
    return [fact for fact in evidence if isinstance(fact, Tally)]


def totals_of(tallies: Iterable[Tally]) -> list[Tally]:
    """One for each sensor and reason, for people: the reader counts file by file, and a logger may write one a day."""
    alike: dict[Tally, list[Tally]] = {}
    for tally in tallies:
        alike.setdefault(replace(tally, count=0, first=None, last=None), []).append(tally)
    return [
        replace(
            kind,
            count=sum(part.count for part in parts),
            first=min((part.first for part in parts if part.first), default=None),
            last=max((part.last for part in parts if part.last), default=None),
        )
        for kind, parts in alike.items()
    ]


def rejections_in(evidence: Iterable[Fact]) -> list[Finding]:
    return [finding for finding in findings_in(evidence) if finding.severity == "error"]
