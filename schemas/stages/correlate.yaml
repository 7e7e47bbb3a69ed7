schema_type: polars_dataframe
api: polars
columns:
  series:
    description: The mast or source, at one hub height, that some of the plant runs
      on
    dtype: String
  secondary:
    description: The secondary source
    dtype: String
  variable:
    description: What is compared
    dtype: String
    isin:
    - wind_speed
    - ghi
    - temp_air
  r:
    description: Pearson's r; null if it is undefined
    dtype: Float64
    nullable: true
    in_range:
      min_value: -1.000001
      max_value: 1.000001
      include_min: true
      include_max: true
  threshold:
    description: The least r that article 3.4 admits
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 1
      include_min: true
      include_max: true
  hours:
    description: Hours that both have [h]
    dtype: Int64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  best_shift_h:
    description: Added to the secondary's stamps, it gives the highest r [h]
    dtype: Int64
    in_range:
      min_value: -12
      max_value: 12
      include_min: true
      include_max: true
  used:
    description: The series is extrapolated from this source
    dtype: Boolean
strict: true
name: Correlations
ordered: true
description: 'What ``correlate`` found: a row per series, secondary source and variable
  that Pearson''s r is checked on.'
