schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  attempt:
    description: 1 for the test, 2 and up for its repeats
    dtype: Float64
    in_range:
      min_value: 1
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  time:
    description: Start of the hour, in local standard time
    dtype: Datetime(time_unit='us', time_zone=None)
  scheduled_mwh:
    description: The dispatch for the hour, with the CND's changes [MWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  generation_mwh:
    description: Real generation in the hour; blank counts as 0 [MWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  passed:
    description: The check or the hour passed
    dtype: Boolean
  availability_mwh:
    description: Commercial availability that article 5 imposes; null where the hour
      passed [MWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  price_cop_kwh:
    description: The price that reconciles the hour [COP/kWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  cost_cop:
    description: Cost of the positive reconciliation [COP]
    dtype: Decimal(precision=20, scale=2)
    nullable: true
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
name: TestedHours
ordered: true
description: A row per unit and hour that was judged.
