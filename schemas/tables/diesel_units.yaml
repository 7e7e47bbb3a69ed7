schema_type: polars_dataframe
api: polars
columns:
  capacity_kw:
    description: A diesel unit's size [kW]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: false
      include_max: true
  service_hours:
    description: 'Hours of service a day: 6, 12 or 24 [h]'
    dtype: Float64
    in_range:
      min_value: 6
      max_value: 24
      include_min: true
      include_max: true
  diesel_kwh:
    description: Delivered by diesel units [kWh]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  transformer_kva:
    description: Its transformer [kVA]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: false
      include_max: true
  transformer_loss_pct:
    description: Its transformer's loss, in place of the table's [%]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 20
      include_min: true
      include_max: true
strict: true
name: DieselUnits
ordered: true
description: 'Read: a row per diesel unit.'
