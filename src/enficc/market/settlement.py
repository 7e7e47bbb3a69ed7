"""PCC, RRID and RRT: CREG 057 of 2007 (a draft), article 2."""

from datetime import date

import polars as pl

from enficc.base.evidence import Evidence, warning
from enficc.market.money import MONEY
from enficc.market.months import months_after
from enficc.market.rows import RowError
from enficc.market.withholding import withhold

# A rate published before a long weekend holds through it.
_RATE_HOLDS_DAYS = 4
_HOUR_US = 3_600_000_000

_MONTH = pl.col("date").dt.strftime("%Y-%m").alias("month")
_OBLIGATION = pl.col("obligation_kwh_day")


def settle(
    obligations: pl.DataFrame,
    availability: pl.DataFrame,
    exchange_rates: pl.DataFrame,
    contracts: pl.DataFrame | None,
    failed_tests: pl.DataFrame | None,
) -> tuple[dict[str, pl.DataFrame], Evidence]:
    """For every day from the first of ``availability`` to its last."""
    available = _daily_availability(availability)
    first, last = available.select(first=pl.col("date").min(), last=pl.col("date").max()).row(0)
    calendar = pl.date_range(first.replace(day=1), months_after(last.replace(day=1), 1), closed="left", eager=True)
    owed = _by_day("obligations", obligations, calendar[0], calendar[-1])
    owed = owed.join(calendar.to_frame("date").with_columns(_MONTH), on="date")
    rates, carried = _month_end_rates(exchange_rates, calendar.dt.month_end().unique().sort())
    prices = _weighted_prices(owed, rates)
    days = _days_to_settle(owed, available, first, last).join(prices, on=["plant_id", "month"])
    days = _with_remuneration(_with_backup(days, contracts, first, last).sort("plant_id", "date"))

    is_partial = (first, last) != (calendar[0], calendar[-1])
    found = [
        *_repeated_rows("obligations", obligations),
        *_repeated_rows("contracts", contracts),
        *([warning("partial_month", start=first, end=last)] if is_partial else []),
        *carried,
        *_unknown_parties(contracts, days),
        *_missing_hours(days),
        *_likely_megawatts(days),
    ]
    if failed_tests is None:
        return _totals(days, prices), found
    days, withheld, doubts = withhold(days, failed_tests)
    return _totals(days, prices) | {"withheld": withheld}, found + doubts


def _totals(days: pl.DataFrame, prices: pl.DataFrame) -> dict[str, pl.DataFrame]:
    total, plant_month = pl.col("rrid_cop").sum(), ["plant_id", "month"]
    return {
        "rrt": days.group_by("month").agg(rrt_cop=total).sort("month"),
        "pcc": prices.join(days.group_by(plant_month).agg(total), on=plant_month).sort(plant_month),
        "rrid": days,
    }


def _weighted_prices(owed: pl.DataFrame, rates: pl.DataFrame) -> pl.DataFrame:
    return (
        owed.group_by("plant_id", "month")
        .agg(pcc_usd_kwh=((_OBLIGATION * pl.col("price_usd_kwh")).sum() / _OBLIGATION.sum()).fill_nan(None))
        .join(rates, on="month")
        .with_columns(pcc_cop_kwh=pl.col("pcc_usd_kwh") * pl.col("trm_cop_usd"))
    )


def _days_to_settle(owed: pl.DataFrame, available: pl.DataFrame, first: date, last: date) -> pl.DataFrame:
    days = (
        owed.filter(pl.col("date").is_between(first, last))
        .group_by("plant_id", "date")
        .agg(_OBLIGATION.sum(), pl.col("month").first())
    )
    if not days.height:
        raise RowError("obligations", None, "no_obligation_in_force", start=first, end=last)
    known = available["plant_id"].unique().implode()
    if (strangers := days.filter((_OBLIGATION > 0) & ~pl.col("plant_id").is_in(known))).height:
        raise RowError("availability", None, "plant_without_availability", plant=strangers["plant_id"].min())
    return days.join(available, on=["plant_id", "date"], how="left").with_columns(
        pl.col("available_kwh").fill_null(0), missing_hours=24 - pl.col("hours").fill_null(0).cast(pl.Int64)
    )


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
        raise RowError("availability", bad["line"][0], "availability_not_hourly")
    return daily.select("plant_id", "date", "available_kwh", "hours")


def _by_day(table: str, periods: pl.DataFrame, first: date, last: date) -> pl.DataFrame:
    if (backwards := periods.filter(pl.col("end_date") < pl.col("start_date"))).height:
        raise RowError(table, backwards["line"][0], "dates_swapped")
    start, end = pl.col("start_date").clip(lower_bound=first), pl.col("end_date").clip(upper_bound=last)
    return periods.filter(start <= end).with_columns(date=pl.date_ranges(start, end)).explode("date")


def _month_end_rates(exchange_rates: pl.DataFrame, month_ends: pl.Series) -> tuple[pl.DataFrame, Evidence]:
    published = dict(exchange_rates.select("date", "trm_cop_usd").iter_rows())
    rates = []
    carried: Evidence = []
    for end in month_ends:
        latest = max((day for day in published if 0 <= (end - day).days <= _RATE_HOLDS_DAYS), default=None)
        if latest is None:
            raise RowError("exchange_rates", None, "exchange_rate_missing", day=end)
        if latest != end:
            carried.append(warning("rate_carried", day=end, used=latest))
        rates.append(published[latest])
    return pl.DataFrame({"month": month_ends.dt.strftime("%Y-%m"), "trm_cop_usd": rates}), carried


def _with_backup(days: pl.DataFrame, contracts: pl.DataFrame | None, first: date, last: date) -> pl.DataFrame:
    """Cover that a plant bought counts as available: as dispatched under scarcity, and otherwise as registered."""
    if contracts is None:
        return days.with_columns(backup_bought_kwh=0.0, backup_sold_kwh=0.0)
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
    covered = (pl.col("available_kwh") + pl.col("backup_bought_kwh")) / (_OBLIGATION + pl.col("backup_sold_kwh"))
    unrounded = (
        pl.when(_OBLIGATION > 0)
        .then(covered.clip(upper_bound=1) * _OBLIGATION * pl.col("pcc_cop_kwh") * 100)
        .otherwise(0)
    )
    # The nudge, far below a centavo, lets an exact half survive binary arithmetic and go up.
    whole = (unrounded * (1 + 4e-15) + 0.5).floor().cast(pl.Int64)
    return days.with_columns(rrid_cop=(whole.cast(MONEY) / 100).cast(MONEY))


def _repeated_rows(table: str, rows: pl.DataFrame | None) -> Evidence:
    if rows is None:
        return []
    twins = rows.filter(~pl.struct(pl.exclude("line")).is_first_distinct())
    return [warning("row_repeated", table=table, line=twins["line"][0])] if twins.height else []


def _unknown_parties(contracts: pl.DataFrame | None, days: pl.DataFrame) -> Evidence:
    if contracts is None:
        return []
    named = {*contracts["seller_id"].drop_nulls(), *contracts["buyer_id"].drop_nulls()}
    strangers = sorted(named - set(days["plant_id"].unique()))
    return [warning("contract_party_unknown", plants=strangers[:5])] if strangers else []


def _missing_hours(days: pl.DataFrame) -> Evidence:
    short = days.filter((pl.col("missing_hours") > 0) & (_OBLIGATION > 0))
    if not short.height:
        return []
    count = short["missing_hours"].sum()
    return [warning("availability_missing", count=count, plant=short["plant_id"][0], start=short["date"][0])]


def _likely_megawatts(days: pl.DataFrame) -> Evidence:
    best = days.group_by("plant_id").agg(share=pl.col("available_kwh").max() / _OBLIGATION.max())
    low = best.filter(pl.col("share").is_between(0, 0.05, closed="none"))
    return [warning("availability_low", plant=low["plant_id"].sort()[0])] if low.height else []
