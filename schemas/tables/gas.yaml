schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  month:
    description: The month, as YYYY-MM
    dtype: String
    str_matches: ^\d{4}-(0[1-9]|1[0-2])$
  gas_kpc:
    description: Firm gas transport for the month, in thousands of cubic feet [kpc]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  gas_mbtu:
    description: The same for Formato 15 [MBTU]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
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
name: Gas
ordered: true
description: A row per gas contract and month, in MBTU.
