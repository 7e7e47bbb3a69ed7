schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  verdict:
    description: The outcome
    dtype: String
  reason:
    description: Why the outcome is what it is
    dtype: String
  failed_from:
    description: When payments cease
    dtype: Datetime(time_unit='us', time_zone=None)
    nullable: true
  refund_cop:
    description: Payments to return [COP]
    dtype: Decimal(precision=20, scale=2)
    nullable: true
  operating_hours:
    description: Towards IHF [h]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  unavailable_hours:
    description: Towards IHF; a shortfall counts by its share [h]
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  cost_cop:
    description: Cost of the positive reconciliation [COP]
    dtype: Decimal(precision=20, scale=2)
    nullable: true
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
name: Verdicts
ordered: true
unique:
- plant_id
description: A row per tested unit.
