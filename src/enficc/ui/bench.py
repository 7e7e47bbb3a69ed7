"""What the workbench remembers while it runs, for every tab. The record itself is in the plant files and the lake."""

import asyncio
from collections import defaultdict
from dataclasses import dataclass, field

from enficc.base.errors import InputError
from enficc.base.words import Message
from enficc.ui import listing
from enficc.ui.drafting import Draft, Dropped
from enficc.ui.folder import Folder
from enficc.ui.listing import Listed
from enficc.ui.workers import Workers


@dataclass(frozen=True)
class Step:
    """An edit that can be undone."""

    before: bytes
    after: bytes
    said: Message


@dataclass
class Batch:
    """Plants that are being run. It goes on when its page is left."""

    names: list[str]
    done: dict[str, Listed] = field(default_factory=dict)
    stage: str | Message = ""
    task: asyncio.Task[None] | None = None

    @property
    def is_running(self) -> bool:
        return self.task is not None and not self.task.done()

    def cancel(self) -> None:
        if self.task is not None:
            self.task.cancel()


@dataclass
class Bench:
    folder: Folder
    workers: Workers
    draft: Draft = field(default_factory=Draft)
    """The new plant as it was last left."""
    batch: Batch = field(default_factory=lambda: Batch([]))
    steps: dict[str, list[Step]] = field(default_factory=lambda: defaultdict(list))
    """By plant file, as are those below."""
    typed: dict[str, dict[str, str]] = field(default_factory=dict)
    """What was last entered in its forms and not saved."""
    dropped: dict[str, list[Dropped]] = field(default_factory=lambda: defaultdict(list))
    """Files that were dropped on it and not yet added."""
    turns: dict[str, asyncio.Lock] = field(default_factory=lambda: defaultdict(asyncio.Lock))

    def run(self, names: list[str]) -> None:
        if names and not self.batch.is_running:
            self.batch = Batch(names)
            self.batch.task = asyncio.create_task(self._run(self.batch))

    async def _run(self, batch: Batch) -> None:
        def note(stage: str | Message) -> None:
            batch.stage = stage

        for name in batch.names:
            try:
                batch.done[name] = await self.workers.do(listing.run, name, on_stage=note)
            except InputError as error:
                batch.done[name] = listing.failed(name, error)
