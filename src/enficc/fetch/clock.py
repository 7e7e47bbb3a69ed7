"""The time of day and the waits, in one place so that tests can move them."""

import time
from datetime import UTC, date, datetime, timedelta


def now() -> datetime:
    return datetime.now(UTC)


def sleep(seconds: float) -> None:
    time.sleep(seconds)


def days_ago(days: int) -> date:
    return (now() - timedelta(days=days)).date()
