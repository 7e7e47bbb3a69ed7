schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  obligation_kwh_day:
    description: Daily firm-energy obligation, ODEFR [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  obligation_start_date:
    description: When the obligation starts
    dtype: Date
  verified_kwh_day:
    description: The ENFICC verified [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  request_date:
    description: When the change of fuel was asked for
    dtype: Date
  contracts_date:
    description: When the new fuel's contracts were handed in
    dtype: Date
    nullable: true
  audit_date:
    description: When the parameters were verified
    dtype: Date
    nullable: true
  discrepancies:
    description: 'yes or no: the audit found some beyond the margins'
    dtype: String
    nullable: true
strict: true
name: FuelChanges
ordered: true
unique:
- plant_id
description: 'Read: a row per request to change fuel.'
