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
  request_by:
    description: Six months before the obligation
    dtype: Date
  contracts_and_audit_by:
    description: Two months before the obligation
    dtype: Date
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
name: FuelChange
ordered: true
unique:
- plant_id
description: A row per request to change fuel, with its verdict.
