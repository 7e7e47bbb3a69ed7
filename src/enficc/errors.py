"""The ways a run can stop that are not bugs."""

EXIT_BUG = 1
EXIT_INPUT = 2
EXIT_REJECTED = 3


class InputError(Exception):
    """A wrong call or an unusable file. The message names the file, the place and the cure."""


class TransientError(InputError):
    """A store or a lock did not answer in time; the same call may work later."""


class Rejection(Exception):
    """The input was understood, and a rule denies the plant a figure."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


class RowError(InputError):
    """A rule's objection to one of its tables. Rules know no files, so the caller adds the file's name."""

    def __init__(self, table: str, line: int | None, problem: str) -> None:
        super().__init__(f"{table}: {problem}")
        self.table, self.line, self.problem = table, line, problem
