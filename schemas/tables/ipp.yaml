schema_type: polars_dataframe
api: polars
columns:
  month:
    description: The month, as YYYY-MM
    dtype: String
    str_matches: ^\d{4}-(0[1-9]|1[0-2])$
  ipp:
    description: Producer price index, domestic supply
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: false
      include_max: true
strict: true
name: Ipp
ordered: true
unique:
- month
description: 'Read: the producer price index, a row per month.'
