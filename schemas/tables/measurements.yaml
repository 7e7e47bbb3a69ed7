schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant
    dtype: Categorical
  source:
    description: The source, as the plant file names it
    dtype: Categorical
  file:
    description: The file, as the plant file names it. Where two overlap, a run takes
      the later
    dtype: Categorical
  sensor:
    description: The column's header
    dtype: Categorical
  variable:
    description: What the sensor measures
    dtype: Categorical
    isin:
    - wind_speed
    - wind_direction
    - ghi
    - temp_air
    - pressure
  height_m:
    description: The sensor's height above the ground; null if nothing states it [m]
    dtype: Float64
    nullable: true
  time:
    description: Start of the sample's interval, in local standard time
    dtype: Datetime(time_unit='us', time_zone=None)
  step_s:
    description: The interval's length [s]
    dtype: Int64
    in_range:
      min_value: 1
      max_value: 3600
      include_min: true
      include_max: true
  value:
    description: In m/s, degrees, W/m2, C or hPa, by the variable; null if it is missing
    dtype: Float64
    nullable: true
strict: true
name: Measurements
ordered: true
description: 'A row per file, sensor and sample, as it was read: in our units and
  on the plant''s clock, before any check.'
