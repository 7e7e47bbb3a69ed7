schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  base_kwh_day:
    description: ENFICC Base [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  pss95_kwh_day:
    description: ENFICC at 95 % PSS; the higher, if two models were run [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  declared_kwh_day:
    description: The ENFICC declared [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: HydroDeclarations
ordered: true
unique:
- plant_id
description: 'Read: a row per hydro plant.'
