schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  month:
    description: The month, as YYYY-MM
    dtype: String
    str_matches: ^\d{4}-(0[1-9]|1[0-2])$
  gas_kpc:
    description: Firm gas transport for the month, in thousands of cubic feet [kpc]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  certified_mbtu_kpc:
    description: A certified factor; blank means 1 [MBTU/kpc]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0.3
      max_value: 3
      include_min: true
      include_max: true
strict: true
name: GasContracts
ordered: true
description: 'Read: a row per gas contract and month.'
