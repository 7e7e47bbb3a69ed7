schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  date:
    description: The day
    dtype: Date
  obligation_kwh_day:
    description: Daily firm-energy obligation, ODEFR [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  available_kwh:
    description: The day's hourly availability, summed [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  backup_bought_kwh:
    description: Unavailability covered by contracts [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  backup_sold_kwh:
    description: Sales backed by the plant, VC [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  missing_hours:
    description: Hours with no availability, counted as 0 [h]
    dtype: Int64
    in_range:
      min_value: 0
      max_value: 24
      include_min: true
      include_max: true
  rrid_cop:
    description: Real individual remuneration [COP]
    dtype: Decimal(precision=20, scale=2)
  run_id:
    description: Hash of the calculation's inputs and settings; only in the lake's
      copy
    dtype: String
    required: false
  draft:
    description: The resolution is a draft; only in the lake's copy
    dtype: Boolean
    required: false
strict: true
name: Rrid
ordered: true
description: A row per plant and day, with its remuneration.
