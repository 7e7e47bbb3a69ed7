schema_type: polars_dataframe
api: polars
columns:
  retailer_id:
    description: The retailer
    dtype: String
  cost_cop:
    description: Cost of the positive reconciliation [COP]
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
name: RetailerCosts
ordered: true
unique:
- retailer_id
description: A row per retailer, with its share of the tests' cost.
