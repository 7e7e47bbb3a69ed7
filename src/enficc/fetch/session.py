"""The connections of one call or one pass."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from enficc.fetch import clock
from enficc.fetch.connection import Connection, Tell, connect
from enficc.fetch.service import Service, ServiceDown


@dataclass
class Session:
    """Its plants share each service's pace, and what is known of its troubles."""

    stack: ExitStack
    deadline: datetime
    tell: Tell
    unattended: bool
    _connections: dict[str, Connection] = field(default_factory=dict)
    down: dict[str, ServiceDown] = field(default_factory=dict)

    def connection_to(self, service: Service) -> Connection:
        if service.name in self.down:
            raise self.down[service.name]
        if service.name not in self._connections:
            self._connections[service.name] = self.stack.enter_context(connect(service, self.deadline, self.tell))
        return self._connections[service.name]


@contextmanager
def open_session(wait_s: float, tell: Tell, *, unattended: bool) -> Iterator[Session]:
    with ExitStack() as stack:
        yield Session(stack, clock.now() + timedelta(seconds=wait_s), tell, unattended)
