"""Ordinary slips in the market's tables, which would change a figure without a word."""

import shutil
from pathlib import Path

import polars as pl
import pytest

from tests.support import ROOT, cli, codes


@pytest.mark.parametrize(("text", "status"), [("120.000", 2), ("120,000", 2), ("a lot", 2), ("120000,5", 0)])
def test_an_amount_on_the_command_line(text, status):
    ran = cli("obligations", "adjust", ROOT / "data/creg-057/adjustment-requests.csv", "--uncovered", text)
    assert ran.status == status, ran.text


def test_a_settlement_doubts_repeated_rows_and_megawatts():
    shutil.copytree(ROOT / "data/creg-057", ".", dirs_exist_ok=True)
    flags = [f"--{name}={name}.csv" for name in ("obligations", "availability", "exchange-rates", "contracts")]
    doubts = {"row_repeated", "availability_low"}
    assert not doubts & codes(cli("settle", *flags, "--json").json)
    obligations = pl.read_csv("obligations.csv")
    pl.concat([obligations, obligations.head(1)]).write_csv("obligations.csv")
    pl.read_csv("availability.csv").with_columns(pl.col("availability_kw") / 1000).write_csv("availability.csv")
    assert doubts <= codes(cli("settle", *flags, "--json").json)


def test_fuel_prices_as_excel_writes_them():
    shutil.copytree(ROOT / "data/creg-018", ".", dirs_exist_ok=True)
    flags = [f"--{name}={name}.csv" for name in ("energy", "ipp", "fuel-prices", "diesel-units")]

    def charge(*rows):
        Path("fuel-prices.csv").write_text("\n".join(rows))
        return cli("zni", *flags, "--json")

    plain = [f"2024-0{month},14200,95000" for month in (7, 8, 9)]
    excel = [f"{month}-24;$ 14.200,00;$ 95.000,00" for month in ("jul", "ago", "sept")]
    expected = charge("month,fuel_cop_gal,lubricant_cop_gal", *plain).json["tables"]
    assert charge("month;fuel_cop_gal;lubricant_cop_gal", *excel).json["tables"] == expected
    refused = charge("month,fuel_cop_gal,lubricant_cop_gal", "2024-07,14.200,95.000")
    assert (refused.status, "14200, not 14.200" in refused.text) == (2, True)
