schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  time:
    description: Start of the hour, in local standard time
    dtype: Datetime(time_unit='us', time_zone=None)
  generation_mwh:
    description: Real generation in the hour; blank counts as 0 [MWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: Generation
ordered: true
unique:
- plant_id
- time
description: 'Read: a row per unit and hour of the quarter before the draw.'
