schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  longest_full_run_h:
    description: Most consecutive hours at CEN in the quarter before [h]
    dtype: Int64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  eligible:
    description: May be drawn for a test
    dtype: Boolean
  test_date:
    description: The day drawn; null if the unit was not
    dtype: Date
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
name: Draw
ordered: true
unique:
- plant_id
description: A row per unit, with its day if it was drawn.
