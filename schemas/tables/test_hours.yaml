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
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  event:
    description: What ended the test in this hour
    dtype: String
    nullable: true
    isin:
    - cancelled_by_cnd
    - unavailable
  spot_price_cop_kwh:
    description: Precio de bolsa [COP/kWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  reconciliation_price_cop_kwh:
    description: The price under CREG 034 of 2001 [COP/kWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  is_ramp:
    description: 'yes or no: the hour is start-up or shut-down, and no part of the
      six'
    dtype: String
    nullable: true
strict: true
name: TestHours
ordered: true
unique:
- plant_id
- time
description: 'Read: a row per unit and hour of a test.'
