schema_type: polars_dataframe
api: polars
columns:
  series:
    description: The mast or source, at one hub height, that some of the plant runs
      on
    dtype: String
  time:
    description: Start of the hour, in local standard time
    dtype: Datetime(time_unit='us', time_zone=None)
  energy_kwh:
    description: Energy delivered by the part of the plant on that series [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: HourlyEnergy
ordered: true
description: 'What ``model_energy`` gives: a row per series and hour of the window.'
