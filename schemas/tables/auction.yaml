schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
    nullable: true
  run_id:
    description: Hash of the inputs, the settings and the method's version; null for
      an error
    dtype: String
    nullable: true
  plant_file:
    description: The file's name
    dtype: String
  name:
    description: The plant's name
    dtype: String
    nullable: true
  technology:
    description: The resource
    dtype: String
    nullable: true
    isin:
    - wind
    - solar
  status:
    description: How the run ended
    dtype: String
    isin:
    - ok
    - rejected
    - error
  reason:
    description: Why there is no figure
    dtype: String
    nullable: true
  model:
    description: The energy model
    dtype: String
    nullable: true
    isin:
    - xm
    - physical
  method:
    description: The resolutions applied
    dtype: String
    nullable: true
    isin:
    - creg-2023
    - creg-201
  cen_mw:
    description: Net effective capacity [MW]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000
      include_min: false
      include_max: true
  enficc_kwh_day:
    description: Firm energy [kWh/day]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  critical_month:
    description: The month of the lowest E_m, as YYYY-MM
    dtype: String
    nullable: true
  kwh_day_per_mw:
    description: ENFICC per MW of CEN [kWh/day/MW]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  finished_at:
    description: In UTC
    dtype: Datetime(time_unit='us', time_zone=None)
  open_doubts:
    description: Doubts that are not accepted; null where nothing was screened
    dtype: Int64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  largest_price_kwh_day:
    description: The price of the dearest open doubt [kWh/day]
    dtype: Float64
    nullable: true
strict: true
name: Auction
ordered: true
description: A row per plant file of an auction.
