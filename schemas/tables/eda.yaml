schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  run_id:
    description: Hash of the inputs, the settings and the method's version; null for
      an error
    dtype: String
    nullable: true
  month:
    description: The month, as YYYY-MM
    dtype: String
    str_matches: ^\d{4}-(0[1-9]|1[0-2])$
  eda_kwh_day:
    description: Additional available energy; null for a month outside the series
      [kWh/day]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: Eda
ordered: true
unique:
- plant_id
- month
description: A row per month of the year that holds the critical month (article 8).
