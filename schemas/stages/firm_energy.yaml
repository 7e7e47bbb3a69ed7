schema_type: polars_dataframe
api: polars
columns:
  month:
    description: The month, as YYYY-MM
    dtype: String
    str_matches: ^\d{4}-(0[1-9]|1[0-2])$
  energy_kwh:
    description: Energy delivered [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  em_kwh_day:
    description: 'E_m: the month''s energy over its days [kWh/day]'
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  eda_kwh_day:
    description: EDA; null outside the critical month's year [kWh/day]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: MonthlyEnergy
ordered: true
description: 'What ``firm_energy`` gives: a row per month of the window.'
