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
  code:
    description: A stable name for the check
    dtype: String
  subject:
    description: What was checked
    dtype: String
  value:
    description: The figure found; null if it is undefined
    dtype: Float64
    nullable: true
  comparison:
    description: How it must stand to the threshold
    dtype: String
    isin:
    - '>='
    - <=
  threshold:
    description: The figure needed
    dtype: Float64
  unit:
    description: Of the value and the threshold
    dtype: String
  rule:
    description: The article, or that the threshold is our default or the plant's
      setting
    dtype: String
  passed:
    description: The figure meets the threshold
    dtype: Boolean
strict: true
name: Checks
ordered: true
description: A row per figure that was held to a threshold.
