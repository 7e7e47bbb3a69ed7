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
  source:
    description: The source or series
    dtype: String
  channel:
    description: The sensor's column
    dtype: String
  variable:
    description: What the sensor measures
    dtype: String
    isin:
    - wind_speed
    - wind_direction
    - ghi
    - temp_air
    - pressure
  code:
    description: A stable name for the reason
    dtype: String
  action:
    description: What was done to the values
    dtype: String
  count:
    description: How many values
    dtype: Int64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: false
      include_max: true
  first:
    description: The first of them
    dtype: Datetime(time_unit='us', time_zone=None)
  last:
    description: The last of them
    dtype: Datetime(time_unit='us', time_zone=None)
strict: true
name: Quality
ordered: true
description: 'A row per sensor and reason: how many values were dropped, changed or
  filled.'
