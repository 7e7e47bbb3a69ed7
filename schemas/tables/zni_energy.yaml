schema_type: polars_dataframe
api: polars
columns:
  month:
    description: The month, as YYYY-MM
    dtype: String
    str_matches: ^\d{4}-(0[1-9]|1[0-2])$
  diesel_kwh:
    description: Delivered by diesel units [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  solar_kwh:
    description: Delivered by the panels, straight to the grid [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  storage_kwh:
    description: Delivered from storage [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: ZniEnergy
ordered: true
unique:
- month
description: 'Read: a row per month.'
