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
  withheld_days:
    description: Days not paid after a failed test [days]
    dtype: Int64
    in_range:
      min_value: 1
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  withheld_cop:
    description: What those days would have earned [COP]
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
name: Withheld
ordered: true
unique:
- plant_id
- month
description: A row per plant and month with days that were not paid.
