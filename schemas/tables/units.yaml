schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  cen_mw:
    description: Net effective capacity [MW]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: false
      include_max: true
  obligation_kwh_day:
    description: Daily firm-energy obligation, ODEFR [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  last_full_generation_date:
    description: The last day on which the unit generated its CEN
    dtype: Date
    nullable: true
strict: true
name: Units
ordered: true
unique:
- plant_id
description: 'Read: a row per unit that may be tested.'
