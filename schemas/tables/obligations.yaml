schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: Categorical
  start_date:
    description: The first day
    dtype: Date
  end_date:
    description: The last day
    dtype: Date
  obligation_kwh_day:
    description: Daily firm-energy obligation, ODEFR [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  price_usd_kwh:
    description: The price at which the obligation was assigned, in dollars [USD/kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 1
      include_min: true
      include_max: true
strict: true
name: Obligations
ordered: true
description: 'Read: a row per plant and obligation.'
