schema_type: polars_dataframe
api: polars
columns:
  month:
    description: The month, as YYYY-MM
    dtype: String
    str_matches: ^\d{4}-(0[1-9]|1[0-2])$
  rrt_cop:
    description: Real total remuneration [COP]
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
name: Rrt
ordered: true
unique:
- month
description: A row per month, with all the plants' remuneration.
