"""Gas transport for Formato 15: CREG 057 of 2007 (a draft), article 1."""

import polars as pl


def gas_in_mbtu(contracts: pl.DataFrame) -> pl.DataFrame:
    """1 kpc is 1 MBTU, unless another factor is certified."""
    return contracts.with_columns(gas_mbtu=pl.col("gas_kpc") * pl.col("certified_mbtu_kpc").fill_null(1))
