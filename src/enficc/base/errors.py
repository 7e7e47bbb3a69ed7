"""The ways a run can stop that are not bugs."""

from typing import Any

from enficc.base.catalogues import Language
from enficc.base.evidence import Finding
from enficc.base.words import Message, msg

EXIT_BUG = 1
EXIT_INPUT = 2
EXIT_REJECTED = 3
EXIT_INTERRUPTED = 130

INPUT_ERROR, INTERNAL_ERROR = "input_error", "internal_error"


class InputError(Exception):
    """A wrong call or an unusable file. Its text names the file, the place and the cure.

    ``code`` is stable and ``fields`` are its facts. ``str`` gives it in English, and ``text`` in either language.
    """

    def __init__(self, key: object = "", /, *more: object, **fields: object) -> None:
        self.said = key if isinstance(key, Message) else msg(str(key), **fields)
        super().__init__(str(self.said), *more)

    @property
    def code(self) -> str:
        return self.said.code

    @property
    def fields(self) -> dict[str, Any]:
        return self.said.cause.fields

    @property
    def finding(self) -> Finding:
        """Every input error has one code there, which programs rely on; its ``key`` tells them apart."""
        return Finding.of(self.said, "error", INPUT_ERROR)

    def at(self, file: str) -> "InputError":
        """The same error, from a caller that knows the file."""
        return InputError(msg("at.file", file=file, problem=self.said))

    def text(self, language: Language | None = None) -> str:
        return self.said.text(language)


class TransientError(InputError):
    """A store or a lock did not answer in time; the same call may work later."""


class LakeDamaged(InputError):
    """A file of the lake is missing, or is not as it was written. It says nothing against the plant."""


class Rejection(Exception):
    """The input was understood, and a rule denies the plant a figure.

    Stages return a rejection among their findings. This is for a caller that cannot go on without the figure.
    """

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding)
        self.finding = finding

    def __str__(self) -> str:
        return self.finding.message
