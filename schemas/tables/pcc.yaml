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
  pcc_usd_kwh:
    description: Obligation-weighted price [USD/kWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  trm_cop_usd:
    description: Exchange rate [COP/USD]
    dtype: Float64
    in_range:
      min_value: 100
      max_value: 100000
      include_min: true
      include_max: true
  pcc_cop_kwh:
    description: The same at the month's last exchange rate [COP/kWh]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  rrid_cop:
    description: Real individual remuneration [COP]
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
name: Pcc
ordered: true
description: A row per plant and month, with its price.
