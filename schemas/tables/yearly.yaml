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
  year:
    description: Of the obligation, from 1
    dtype: Int64
    in_range:
      min_value: 1
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  t:
    description: The modules' year in CREG 201, annex 1
    dtype: Int64
    in_range:
      min_value: 1
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  start_date:
    description: The first day
    dtype: Date
    nullable: true
  end_date:
    description: The last day
    dtype: Date
    nullable: true
  k_med:
    description: The factor of CREG 201, annex 1
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: false
      include_max: true
  enficc_kwh_day:
    description: Firm energy [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: Yearly
ordered: true
description: A row per year of the obligation, under CREG 201.
