schema_type: polars_dataframe
api: polars
columns:
  month:
    description: The month, as YYYY-MM
    dtype: String
    str_matches: ^\d{4}-(0[1-9]|1[0-2])$
  fuel_cop_gal:
    description: 'Delivered price of fuel, in pesos: 14200, not 14.200 [COP/gal]'
    dtype: Float64
    nullable: true
    in_range:
      min_value: 1000
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  lubricant_cop_gal:
    description: 'Delivered price of lubricant, in pesos: 95000, not 95.000 [COP/gal]'
    dtype: Float64
    nullable: true
    in_range:
      min_value: 1000
      max_value: 10000000000000.0
      include_min: true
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
  diesel_charge_cop_kwh:
    description: G_D given directly, in place of its components [COP/kWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
strict: true
name: FuelPrices
ordered: true
unique:
- month
description: 'Read: a row per month.'
