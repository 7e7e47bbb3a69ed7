"""Results as Prefect artifacts."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from prefect.artifacts import create_table_artifact

from enficc.base.evidence import Finding
from enficc.base.words import Message, msg
from enficc.pipeline.result import Result

_MOST_ROWS = 1000


def publish_result(result: Result) -> None:
    publish_table(f"enficc-{result.plant_id}", result.table("enficc").to_dicts(), "ENFICC")
    publish_findings(f"findings-{result.plant_id}", result.findings, msg("flows.artifact.findings"))


def publish_findings(key: str, findings: Iterable[Finding], description: Message) -> None:
    rows = [{"code": finding.code, "severity": finding.severity, "message": finding.message} for finding in findings]
    publish_table(key, rows, str(description))


def publish_table(key: str, rows: Iterable[Mapping[str, Any]], description: str) -> None:
    table = [{column: _plain(value) for column, value in row.items()} for row in rows][:_MOST_ROWS]
    if table:
        create_table_artifact(table, key=re.sub(r"[^a-z0-9-]", "-", key), description=description)


def _plain(value: Any) -> Any:
    """Prefect's UI renders cells as Markdown, and users' text must stay text."""
    if value is None or isinstance(value, int | float):
        return value
    return re.sub(r"([\\`*\[\]<>!])", r"\\\1", str(value))
