schema_type: polars_dataframe
api: polars
columns:
  series:
    description: The mast and hub height that the row serves; only where a plant has
      several
    dtype: String
    required: false
  source:
    description: The source, as the plant file names it
    dtype: String
  time:
    description: Start of the hour, in local standard time
    dtype: Datetime(time_unit='us', time_zone=None)
  wind_speed_m_s:
    description: Wind speed at hub height [m/s]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 150
      include_min: true
      include_max: true
  wind_direction_deg:
    description: Where the wind comes from, clockwise from north [deg]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 360
      include_min: true
      include_max: true
  ghi_w_m2:
    description: Global horizontal irradiance [W/m2]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 3200
      include_min: true
      include_max: true
  temp_air_c:
    description: Air temperature [C]
    dtype: Float64
    nullable: true
    in_range:
      min_value: -100
      max_value: 100
      include_min: true
      include_max: true
  pressure_hpa:
    description: Air pressure at hub height [hPa]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 100
      max_value: 1500
      include_min: true
      include_max: true
checks: null
strict: true
name: HourlyMeans
ordered: true
description: 'What ``resample`` gives: a row per source and hour, with nulls for what
  is missing.'
