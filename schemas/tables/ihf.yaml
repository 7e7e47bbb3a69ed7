schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  technology:
    description: wind, solar or another technology
    dtype: String
  ihf:
    description: Forced unavailability, as a fraction
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 1
      include_min: true
      include_max: true
  later_ihf:
    description: IHF from year 2 on
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 1
      include_min: true
      include_max: true
  literal:
    description: The literal of the article that applies
    dtype: String
    nullable: true
  table_ihf:
    description: The table's IHF, where a lower one is declared against a guarantee
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 1
      include_min: true
      include_max: true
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
name: Ihf
ordered: true
unique:
- plant_id
description: A row per unit, with the IHF that the table gives it.
