schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: String
  technology:
    description: wind, solar or another technology
    dtype: String
  months_in_operation:
    description: Whole months
    dtype: Float64
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  new_or_special:
    description: yes or no
    dtype: String
    nullable: true
  first_year_record:
    description: The unit's own index
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 0.999
      include_min: true
      include_max: true
  second_year_record:
    description: The unit's own index
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 0.999
      include_min: true
      include_max: true
  summer_record:
    description: Its index over the dry seasons
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 0.999
      include_min: true
      include_max: true
  declared_ihf:
    description: An IHF declared in place of the table's
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 0.999
      include_min: true
      include_max: true
strict: true
name: IhfUnits
ordered: true
unique:
- plant_id
description: 'Read: a row per unit, with its record.'
