schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  date:
    description: The day
    dtype: Date
  paid_cop:
    description: Reliability charge paid for the day [COP]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: Payments
ordered: true
unique:
- plant_id
- date
description: 'Read: a row per unit and day that was paid.'
