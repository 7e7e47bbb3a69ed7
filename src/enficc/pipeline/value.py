"""What every stage's value does: show its table and findings, and take another table in the place of its own."""

import io
from collections.abc import Iterator
from dataclasses import replace
from html import escape
from typing import Any, ClassVar, NoReturn, Self

import polars as pl

from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, Finding, warning
from enficc.base.files import HeldFiles, InputFile
from enficc.base.frames import as_polars, frozen_bytes
from enficc.base.words import msg, tr
from enficc.pipeline.computation import Computation, with_evidence
from enficc.pipeline.request import Replacement
from enficc.schemas.model import Table, rows_marked, validated, with_types

_ROWS_SHOWN = 5
_LONGEST_REASON = 500
_ROW = "\0row"


class TableRefused(InputError):
    """``rows`` holds every row that fails, as ``failing_rows`` gives them."""

    rows: pl.DataFrame


class Value:
    """What a stage gives, and the next one takes. It never changes.

    It is no dataclass, so Prefect passes it between tasks without looking inside.
    """

    __slots__ = ("__weakref__", "_done")
    _done: Computation

    stage: ClassVar[str]
    """The stage that gives it."""
    _keys: ClassVar[tuple[str, ...]] = ()
    """The columns that tell rows apart. With none, the table cannot be replaced."""

    def __init__(self, done: Computation) -> None:
        object.__setattr__(self, "_done", done)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a stage's value cannot change; use .replace(table, reason=...) rather than .{name}")

    def __reduce__(self) -> tuple[type[Self], tuple[Computation]]:
        return type(self), (self._done,)

    @property
    def table(self) -> pl.DataFrame:
        """A Polars table that holds to ``schema``. After a rejection, the later stages' tables have no rows."""
        parts = list(self._parts())
        return pl.concat(parts) if parts else self._model().from_rows([])

    @property
    def schema(self) -> type[Table]:
        """The pandera model of ``table``, with this plant's place and thresholds in its checks."""
        return self._model().under(self._done.job.plant.weather_rules)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Of this stage and those before it. A rejection comes first."""
        return tuple(with_evidence(self._done.result, self._done.evidence).findings)

    @property
    def rejected(self) -> bool:
        """A rule has denied the plant a figure, here or at an earlier stage."""
        return self._done.is_rejected

    @property
    def plant_id(self) -> str:
        return self._done.job.plant.id

    @property
    def run_id(self) -> str:
        """The id that the run will have, unless a later table is replaced."""
        return self._done.job.run_id

    def replace(self, table: Any, reason: str = "") -> Self:
        """This value with another table, which the lake will store and the report will show as a priced doubt.

        Args:
            table: A pandas, Polars or Arrow frame with the columns of ``table``, its rows in any order.
            reason: Why it was changed, for whoever audits the run.

        Raises:
            InputError: The table breaks ``schema``. The error's ``rows`` has those that fail.
        """
        done = self._done
        if not self._keys:
            raise InputError("not_replaceable", stage=self.stage)
        if self.rejected:
            raise InputError("not_replaceable.rejected", stage=self.stage, problem=self.findings[0].said)
        if not isinstance(reason, str) or not 0 < len(reason.strip()) <= _LONGEST_REASON:
            raise InputError("wrong_argument.reason", threshold=_LONGEST_REASON)
        accepted = self._accepted(as_polars(table, "table"))
        name = f"replaced-{len(done.job.replacements) + 1}-{self.stage}.parquet"
        data = frozen_bytes(accepted, "table")
        replacement = Replacement(self.stage, reason.strip(), InputFile.of(name, name, data))
        job = replace(done.job, replacements=[*done.job.replacements, replacement])
        held = HeldFiles({replacement.file.sha256: data}, done.fetch)
        return type(self)(replace(done, job=job, fetch=held))._taking(accepted, len(job.replacements))

    @classmethod
    def checked(cls, done: Computation) -> Self:
        """The value that a stage has reached, once pandera has validated it, with the job's replacements of it."""
        value = cls(done)
        for part in value._parts():
            validated(value._model(), part, done.job.plant.weather_rules)
        for number, replacement in enumerate(done.job.replacements, 1):
            if replacement.stage == cls.stage and not value.rejected:
                stored = pl.read_parquet(io.BytesIO(done.fetch(replacement.file)))
                value = value._taking(value._accepted(stored), number)
        return value

    @classmethod
    def opened(cls, given: object, taker: str = "") -> Computation:
        """What is inside a value of this kind. ``taker`` is the function that was given it."""
        if not isinstance(given, cls):
            got = msg("argument.of_stage", stage=given.stage) if isinstance(given, Value) else type(given).__name__
            raise InputError("wrong_argument.stage", taker=taker, stage=cls.stage, given=got)
        return given._done

    def _model(self) -> type[Table]:
        raise NotImplementedError

    def _parts(self) -> Iterator[pl.DataFrame]:
        """The table, in as many pieces as keep a long record out of memory."""
        raise NotImplementedError

    def _misplaced(self, table: pl.DataFrame, own: pl.DataFrame) -> dict[str, pl.Series]:
        """By the name of a check, the rows of a table that hold to the schema and yet are not of this plant."""
        raise NotImplementedError

    def _lacking(self, table: pl.DataFrame, own: pl.DataFrame) -> pl.DataFrame:
        """What the later stages cannot do without, and the table leaves out."""
        raise NotImplementedError

    def _absorbed(self, table: pl.DataFrame) -> Computation:
        raise NotImplementedError

    def _changes(self, table: pl.DataFrame, own: pl.DataFrame) -> tuple[int, Evidence]:
        """How many values differ, and their tallies."""
        raise NotImplementedError

    def _accepted(self, given: pl.DataFrame) -> pl.DataFrame:
        """A user's table in the types and the order of our own, or else an error with the rows that fail."""
        own = self.table
        unused = [name for name in own.columns if name not in given and own[name].null_count() == own.height]
        table = with_types(self._model(), given.with_columns(pl.lit(None).alias(name) for name in unused))
        keys = [key for key in self._keys if key in own]
        if all(table.schema.get(key) == own.schema[key] for key in keys):
            table = table.with_row_index(_ROW).sort(keys, maintain_order=True)
        else:
            table = table.with_row_index(_ROW)
        places, table = table[_ROW], table.drop(_ROW)
        failing = self.schema.failing_rows(table)
        if unlike := set(table.columns) ^ set(own.columns):  # An optional column that this plant has, or has not.
            problems = [
                msg("table_column.absent" if name in own else "table_column.surplus", column=name) for name in unlike
            ]
            raise InputError("table_columns_wrong", table=self._model().__name__, problems=problems)
        if failing.is_empty():
            failing = rows_marked(table, self._misplaced(table, own))
        if not failing.is_empty():
            self._refuse(failing.with_columns(row=places.gather(failing["row"])).sort("row", maintain_order=True))
        if not (lacking := self._lacking(table, own)).is_empty():
            first = ", ".join(map(str, lacking.row(0)))
            raise InputError("table_refused.lacking", stage=self.stage, count=lacking.height, first=first)
        return table

    def _refuse(self, failing: pl.DataFrame) -> NoReturn:
        shown = []
        for row in failing.unique("row", keep="first", maintain_order=True).head(_ROWS_SHOWN).iter_rows(named=True):
            cells = [f"{name}={value}" for name, value in list(row.items())[3:] if value is not None]
            check = row["check"] if row["column"] is None else f"{row['check']}({row['column']})"
            shown.append(msg("table_refused.row", row=row["row"], check=check, cells=", ".join(cells)))
        checks = failing["check"].unique(maintain_order=True).to_list()
        refusal = TableRefused(
            "table_refused", stage=self.stage, count=failing["row"].n_unique(), checks=checks, rows=shown
        )
        refusal.rows = failing
        raise refusal

    def _taking(self, table: pl.DataFrame, number: int) -> Self:
        count, tallies = self._changes(table, self.table)
        reason = self._done.job.replacements[number - 1].reason
        said = warning("table_replaced", number=number, stage=self.stage, reason=reason, count=count)
        return type(self)(self._absorbed(table).having([*tallies, said]))

    def _headline(self) -> str:
        state = tr("value.rejected") if self.rejected else tr("value.rows", count=sum(map(len, self._parts())))
        warnings = tr("value.warnings", count=sum(finding.severity == "warning" for finding in self.findings))
        return f"{type(self).__name__}({self.plant_id}: {state}, {warnings})"

    def __repr__(self) -> str:
        return self._headline()

    def _repr_html_(self) -> str:
        return f"<p><b>{escape(self._headline())}</b></p>{self.table._repr_html_()}"
