schema_type: polars_dataframe
api: polars
columns:
  retailer_id:
    description: The retailer
    dtype: String
  time:
    description: Start of the hour, in local standard time
    dtype: Datetime(time_unit='us', time_zone=None)
  demand_kwh:
    description: Its demand in the hour [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: Demand
ordered: true
unique:
- retailer_id
- time
description: 'Read: a row per retailer and hour.'
