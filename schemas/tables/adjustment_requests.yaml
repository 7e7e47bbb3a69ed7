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
  declared_kwh_day:
    description: The ENFICC declared [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  verified_kwh_day:
    description: The ENFICC verified [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  already_raised_kwh_day:
    description: Earlier adjustments, which count towards the 10 % [kWh/day]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  new_or_special:
    description: yes or no
    dtype: String
    nullable: true
  verification_date:
    description: The day of the test that verified the parameters
    dtype: Date
    nullable: true
  notice_date:
    description: When the letter was sent to the CREG
    dtype: Date
    nullable: true
strict: true
name: AdjustmentRequests
ordered: true
unique:
- plant_id
description: 'Read: a row per request to raise an obligation.'
