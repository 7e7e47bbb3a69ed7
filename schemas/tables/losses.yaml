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
  step:
    description: A step of the model, in order
    dtype: String
  mean_kwh_day:
    description: Energy left after the step, over the whole window [kWh/day]
    dtype: Float64
  critical_month_kwh_day:
    description: Energy left after the step, in the critical month [kWh/day]
    dtype: Float64
strict: true
name: Losses
ordered: true
description: A row per step of the energy model.
