"""A mutable collector, for the rooms whose stages do not yet return their evidence."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from enficc.base.evidence import Check, Evidence, Fact, Finding, Tally, check, checks_in, findings_in, tallies_in


@dataclass
class Collector:
    """Collects as the stages go, so that a rejection still shows what was found before it."""

    findings: list[Finding] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    tallies: list[Tally] = field(default_factory=list)
    pearson: dict[str, float | None] = field(default_factory=dict)

    def add(self, finding: Finding) -> None:
        if finding not in self.findings:
            self.findings.append(finding)

    def note(self, code: str, message: str) -> None:
        self.add(Finding(code, "info", message))

    def warn(self, code: str, message: str) -> None:
        self.add(Finding(code, "warning", message))

    def check(
        self, code: str, subject: str, value: float, comparison: str, threshold: float, unit: str, rule: str
    ) -> bool:
        """Record a comparison and return its outcome. A figure that is not finite fails."""
        self.checks.append(check(code, subject, value, comparison, threshold, unit, rule))
        return self.checks[-1].passed

    def absorb(self, other: "Collector") -> None:
        for finding in other.findings:
            self.add(finding)
        self.checks += other.checks
        self.tallies += other.tallies

    @property
    def facts(self) -> Evidence:
        return [*self.findings, *self.checks, *self.tallies]

    def take(self, facts: Iterable[Fact]) -> None:
        facts = list(facts)
        self.absorb(Collector(findings_in(facts), checks_in(facts), tallies_in(facts)))
