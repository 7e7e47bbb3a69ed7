schema_type: polars_dataframe
api: polars
columns:
  month:
    description: The month, as YYYY-MM
    dtype: String
    str_matches: ^\d{4}-(0[1-9]|1[0-2])$
  history_months:
    description: Months behind alpha and beta; 0 before any solar generation [months]
    dtype: Int64
    in_range:
      min_value: 0
      max_value: 12
      include_min: true
      include_max: true
  alpha:
    description: Diesel's share of the energy
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 1
      include_min: true
      include_max: true
  measured_beta:
    description: The direct share of the solar energy; null with no solar energy
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 1
      include_min: true
      include_max: true
  beta:
    description: The same, at least 0.70
    dtype: Float64
    in_range:
      min_value: 0.7
      max_value: 1
      include_min: true
      include_max: true
  beta_floor_binds:
    description: The floor raised beta
    dtype: Boolean
  ipp_ratio:
    description: IPP of the month before, over that of December 2006
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: false
      include_max: true
  fuel_cop_kwh:
    description: CC [COP/kWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  lubricant_cop_kwh:
    description: CL [COP/kWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  g_diesel_cop_kwh:
    description: G_D [COP/kWh]
    dtype: Decimal(precision=20, scale=2)
  g_solar_cop_kwh:
    description: G_SFV [COP/kWh]
    dtype: Decimal(precision=20, scale=2)
  g_storage_cop_kwh:
    description: G_A [COP/kWh]
    dtype: Decimal(precision=20, scale=2)
  diesel_part_cop_kwh:
    description: "alpha \xD7 G_D [COP/kWh]"
    dtype: Decimal(precision=20, scale=2)
  solar_part_cop_kwh:
    description: "(1 - alpha) \xD7 beta \xD7 G_SFV [COP/kWh]"
    dtype: Decimal(precision=20, scale=2)
  storage_part_cop_kwh:
    description: "(1 - alpha) \xD7 (1 - beta) \xD7 G_A [COP/kWh]"
    dtype: Decimal(precision=20, scale=2)
  uncapped_cop_kwh:
    description: The three parts, summed [COP/kWh]
    dtype: Decimal(precision=20, scale=2)
  diesel_cap_binds:
    description: G_D capped the charge
    dtype: Boolean
  charge_cop_kwh:
    description: G_m [COP/kWh]
    dtype: Decimal(precision=20, scale=2)
  cap_cut_cop_kwh:
    description: What the cap takes off the three parts, to leave G_m [COP/kWh]
    dtype: Decimal(precision=20, scale=2)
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
name: Zni
ordered: true
unique:
- month
description: A row per month, with the generation charge and its parts.
