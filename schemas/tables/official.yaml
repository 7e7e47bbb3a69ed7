schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  run_id:
    description: Hash of the inputs, the settings and the method's version; null for
      an error
    dtype: String
    nullable: true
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
  synthetic:
    description: The data are made up
    dtype: Boolean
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
  data_basis:
    description: What the series rests on
    dtype: String
    nullable: true
    isin:
    - site
    - secondary
    - declared
  cen_mw:
    description: Net effective capacity [MW]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000
      include_min: false
      include_max: true
  ihf:
    description: Forced unavailability, as a fraction
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 1
      include_min: true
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
  lowest_em_kwh_day:
    description: E_m of the critical month [kWh/day]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  cap_kwh_day:
    description: The cap of article 6 [kWh/day]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  binding:
    description: What sets the ENFICC
    dtype: String
    nullable: true
    isin:
    - critical_month
    - cap
  secondary_factor:
    description: The factor of article 13; null where it does not apply
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 1
      include_min: false
      include_max: true
  first_month:
    description: The first month modelled
    dtype: String
    nullable: true
  last_month:
    description: The last month modelled
    dtype: String
    nullable: true
  monthly:
    description: The rows of the table monthly
    dtype: 'List(Struct({''month'': String, ''energy_kwh'': Float64, ''em_kwh_day'':
      Float64}))'
  eda:
    description: The rows of the table eda
    dtype: 'List(Struct({''month'': String, ''eda_kwh_day'': Float64}))'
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
name: Official
ordered: true
unique:
- plant_id
description: 'A row per plant: its official result, whole.'
