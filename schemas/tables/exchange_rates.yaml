schema_type: polars_dataframe
api: polars
columns:
  date:
    description: The day
    dtype: Date
  trm_cop_usd:
    description: Exchange rate [COP/USD]
    dtype: Float64
    in_range:
      min_value: 100
      max_value: 100000
      include_min: true
      include_max: true
strict: true
name: ExchangeRates
ordered: true
unique:
- date
description: 'Read: a row per day.'
