schema_type: polars_dataframe
api: polars
columns:
  seller_id:
    description: The plant that backs the contract
    dtype: Categorical
    nullable: true
  buyer_id:
    description: The plant that it covers
    dtype: Categorical
    nullable: true
  start_date:
    description: The first day
    dtype: Date
  end_date:
    description: The last day
    dtype: Date
  energy_kwh_day:
    description: As registered [kWh/day]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  dispatched_kwh_day:
    description: Given only for days on which the spot price passed the scarcity price
      [kWh/day]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: Contracts
ordered: true
description: 'Read: a row per backup contract.'
