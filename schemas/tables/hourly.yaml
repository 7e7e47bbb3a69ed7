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
  origin:
    description: Where wind speed or GHI came from
    dtype: String
    isin:
    - measured
    - extrapolated
    - secondary
    - filled
    - declared
  wind_speed_m_s:
    description: Wind speed at hub height [m/s]
    dtype: Float64
    nullable: true
    in_range:
      min_value: -1000000.0
      max_value: 1000000.0
      include_min: true
      include_max: true
  wind_direction_deg:
    description: Where the wind comes from, clockwise from north [deg]
    dtype: Float64
    nullable: true
    in_range:
      min_value: -1000000.0
      max_value: 1000000.0
      include_min: true
      include_max: true
  ghi_w_m2:
    description: Global horizontal irradiance [W/m2]
    dtype: Float64
    nullable: true
    in_range:
      min_value: -1000000.0
      max_value: 1000000.0
      include_min: true
      include_max: true
  temp_air_c:
    description: Air temperature [C]
    dtype: Float64
    in_range:
      min_value: -150
      max_value: 100
      include_min: true
      include_max: true
  pressure_hpa:
    description: Air pressure at hub height [hPa]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 100
      max_value: 5000
      include_min: true
      include_max: true
  wind_direction_origin:
    description: Where the direction came from
    dtype: String
    nullable: true
    isin:
    - measured
    - extrapolated
    - secondary
    - filled
    - declared
  temp_air_origin:
    description: Where the temperature came from
    dtype: String
    isin:
    - measured
    - extrapolated
    - secondary
    - filled
    - declared
  pressure_origin:
    description: Where the pressure came from
    dtype: String
    nullable: true
    isin:
    - measured
    - extrapolated
    - secondary
    - filled
    - declared
checks: null
strict: true
name: Hourly
ordered: true
description: 'A row per series and hour: the weather that the model ran on, where
  each value came from, and the energy.


  The weather is possible on Earth and no energy is negative, but in a declared series,
  whose odd values are kept.'
