"""PCC, RRID and RRT: CREG 057 of 2007 (a draft), article 2."""

from datetime import date

import polars as pl

from enficc.base.collector import Collector
from enficc.base.errors import RowError
from enficc.market.money import MONEY

# A rate published before a long weekend holds through it.
_RATE_HOLDS_DAYS = 4
_HOUR_US = 3_600_000_000

_MONTH = pl.col("date").dt.strftime("%Y-%m").alias("month")


def settle(
    obligations: pl.DataFrame,
    availability: pl.DataFrame,
    exchange_rates: pl.DataFrame,
    contracts: pl.DataFrame | None,
    evidence: Collector,
) -> dict[str, pl.DataFrame]:
    """For every day from the first of ``availability`` to its last."""
    available = _daily_availability(availability)
    for table, rows in (("obligations", obligations), ("contracts", contracts)):
        if rows is not None and (twins := rows.filter(~pl.struct(pl.exclude("line")).is_first_distinct())).height:
            evidence.warn(
                "row_repeated",
                f"{table}, line {twins['line'][0]}: it repeats an earlier line, and both count. If a slip, delete it.",
            )
    first, last = available.select(first=pl.col("date").min(), last=pl.col("date").max()).row(0)
    months = pl.date_range(first.replace(day=1), last, "1mo", eager=True)
    month_ends = months.dt.month_end()
    if first.day != 1 or last != month_ends[-1]:
        evidence.warn("partial_month", f"Availability runs from {first} to {last}, so RRT covers only those days.")
    owed = _by_day("obligations", obligations, months[0], month_ends[-1])
    published = dict(exchange_rates.select("date", "trm_cop_usd").iter_rows())
    rates = pl.DataFrame(
        {
            "month": months.dt.strftime("%Y-%m"),
            "trm_cop_usd": [_last_rate(published, end, evidence) for end in month_ends],
        }
    )
    owed = owed.join(
        pl.DataFrame({"date": pl.date_range(months[0], month_ends[-1], eager=True)}).with_columns(_MONTH), on="date"
    )
    obligation = pl.col("obligation_kwh_day")
    prices = (
        owed.group_by("plant_id", "month")
        .agg(pcc_usd_kwh=((obligation * pl.col("price_usd_kwh")).sum() / obligation.sum()).fill_nan(None))
        .join(rates, on="month")
        .with_columns(pcc_cop_kwh=pl.col("pcc_usd_kwh") * pl.col("trm_cop_usd"))
    )
    days = (
        owed.filter(pl.col("date").is_between(first, last))
        .group_by("plant_id", "date")
        .agg(obligation.sum(), pl.col("month").first())
    )
    if not days.height:
        raise RowError("obligations", None, f"no obligation is in force from {first} to {last}. Check its dates.")
    known = available["plant_id"].unique().implode()
    if (strangers := days.filter((obligation > 0) & ~pl.col("plant_id").is_in(known))).height:
        raise RowError(
            "availability",
            None,
            f"{strangers['plant_id'].min()!r} has an obligation and no availability at all. Check its id.",
        )
    days = days.join(available, on=["plant_id", "date"], how="left").join(prices, on=["plant_id", "month"])
    days = _with_backup(days, contracts, first, last, evidence).with_columns(
        pl.col("available_kwh").fill_null(0), missing_hours=24 - pl.col("hours").fill_null(0).cast(pl.Int64)
    )
    days = _with_remuneration(days.sort("plant_id", "date"))
    _report_missing(days.filter((pl.col("missing_hours") > 0) & (obligation > 0)), evidence)
    _doubt_units(days, evidence)
    total = pl.col("rrid_cop").sum()
    return {
        "rrt": days.group_by("month").agg(rrt_cop=total).sort("month"),
        "pcc": prices.join(days.group_by("plant_id", "month").agg(total), on=["plant_id", "month"]).sort(
            "plant_id", "month"
        ),
        "rrid": days,
    }


def _daily_availability(availability: pl.DataFrame) -> pl.DataFrame:
    microseconds, hour = pl.col("time").cast(pl.Int64), pl.col("hour")
    daily = (
        availability.lazy()
        .with_columns(hour=(microseconds // _HOUR_US).cast(pl.Int32))
        .with_columns(date=(hour // 24).cast(pl.Date), hour_bit=pl.lit(2, pl.Int32).pow(hour % 24))
        .group_by("plant_id", "date")
        .agg(
            pl.col("hour_bit").sum(),
            available_kwh=pl.col("availability_kw").sum(),
            hours=pl.col("availability_kw").count(),
            rows=pl.len(),
        )
        .collect()
    )
    # Adding one bit per hour carries, and so loses bits, exactly when an hour is repeated.
    repeats, off_hour = (daily["hour_bit"].bitwise_count_ones() != daily["rows"]).any(), microseconds % _HOUR_US != 0
    if repeats or availability.lazy().select(off_hour.any()).collect().item():
        bad = availability.filter(off_hour | ~pl.struct("plant_id", "time").is_first_distinct())
        raise RowError(
            "availability",
            bad["line"][0],
            "each plant needs one row per whole hour, and this is not one. Correct or delete it.",
        )
    return daily.select("plant_id", "date", "available_kwh", "hours")


def _by_day(table: str, periods: pl.DataFrame, first: date, last: date) -> pl.DataFrame:
    if (backwards := periods.filter(pl.col("end_date") < pl.col("start_date"))).height:
        raise RowError(table, backwards["line"][0], "end_date comes before start_date. Swap them.")
    start, end = pl.col("start_date").clip(lower_bound=first), pl.col("end_date").clip(upper_bound=last)
    return periods.filter(start <= end).with_columns(date=pl.date_ranges(start, end)).explode("date")


def _last_rate(rates: dict[date, float], month_end: date, evidence: Collector) -> float:
    latest = max((day for day in rates if 0 <= (month_end - day).days <= _RATE_HOLDS_DAYS), default=None)
    if latest is None:
        raise RowError("exchange_rates", None, f"there is no rate for {month_end}, the month's last day. Add it.")
    if latest != month_end:
        evidence.warn("rate_carried", f"There is no exchange rate for {month_end}; that of {latest} is used.")
    return rates[latest]


def _with_backup(
    days: pl.DataFrame, contracts: pl.DataFrame | None, first: date, last: date, evidence: Collector
) -> pl.DataFrame:
    """Cover that a plant bought counts as available: as dispatched under scarcity, and otherwise as registered."""
    if contracts is None:
        return days.with_columns(backup_bought_kwh=0.0, backup_sold_kwh=0.0)
    named = {*contracts["seller_id"].drop_nulls(), *contracts["buyer_id"].drop_nulls()}
    if strangers := sorted(named - set(days["plant_id"].unique())):
        evidence.warn(
            "contract_party_unknown", f"Contracts name {', '.join(strangers[:5])}, with no obligation to settle."
        )
    daily = _by_day("contracts", contracts, first, last)
    sides = {
        "buyer_id": pl.coalesce("dispatched_kwh_day", "energy_kwh_day").sum().alias("backup_bought_kwh"),
        "seller_id": pl.col("energy_kwh_day").sum().alias("backup_sold_kwh"),
    }
    for party, amount in sides.items():
        days = days.join(
            daily.group_by(pl.col(party).alias("plant_id"), "date").agg(amount), on=["plant_id", "date"], how="left"
        )
    return days.with_columns(pl.col("backup_bought_kwh", "backup_sold_kwh").fill_null(0))


def _with_remuneration(days: pl.DataFrame) -> pl.DataFrame:
    """The only rounding: each plant's day, to the centavo. Every total is a sum of these."""
    obligation = pl.col("obligation_kwh_day")
    covered = (pl.col("available_kwh") + pl.col("backup_bought_kwh")) / (obligation + pl.col("backup_sold_kwh"))
    unrounded = (
        pl.when(obligation > 0)
        .then(covered.clip(upper_bound=1) * obligation * pl.col("pcc_cop_kwh") * 100)
        .otherwise(0)
    )
    # The nudge, far below a centavo, lets an exact half survive binary arithmetic and go up.
    whole = (unrounded * (1 + 4e-15) + 0.5).floor().cast(pl.Int64)
    return days.with_columns(rrid_cop=(whole.cast(MONEY) / 100).cast(MONEY))


def _doubt_units(days: pl.DataFrame, evidence: Collector) -> None:
    best = days.group_by("plant_id").agg(share=pl.col("available_kwh").max() / pl.col("obligation_kwh_day").max())
    if (low := best.filter(pl.col("share").is_between(0, 0.05, closed="none"))).height:
        evidence.warn(
            "availability_low",
            f"{low['plant_id'].sort()[0]} never has 5 % of its obligation available. Check that availability is in kW.",
        )


def _report_missing(short: pl.DataFrame, evidence: Collector) -> None:
    if short.height:
        evidence.warn(
            "availability_missing",
            f"{short['missing_hours'].sum():,} hours of availability are missing and count as 0, the first for "
            f"{short['plant_id'][0]} on {short['date'][0]}. The rrid table has each day's count.",
        )
