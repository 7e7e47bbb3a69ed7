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
    description: A stable name for the doubt
    dtype: String
  doubt_status:
    description: Whether the doubt still stands
    dtype: String
    isin:
    - open
    - accepted
    - slight
  source:
    description: The source or series
    dtype: String
    nullable: true
  sensor:
    description: The column that the doubt is about
    dtype: String
    nullable: true
  start:
    description: The first moment in doubt, in local standard time
    dtype: Datetime(time_unit='us', time_zone=None)
    nullable: true
  end:
    description: The last moment in doubt
    dtype: Datetime(time_unit='us', time_zone=None)
    nullable: true
  message:
    description: For people; its wording may change
    dtype: String
  without:
    description: What the price assumes
    dtype: String
    nullable: true
  enficc_without_kwh_day:
    description: The ENFICC under that assumption [kWh/day]
    dtype: Float64
    nullable: true
    in_range:
      min_value: 0
      max_value: 10000000000000.0
      include_min: true
      include_max: true
  price_kwh_day:
    description: The ENFICC less the one without the doubt [kWh/day]
    dtype: Float64
    nullable: true
  accepted_because:
    description: The reason that the plant file gives
    dtype: String
    nullable: true
strict: true
name: Doubts
ordered: true
description: A row per doubt about the inputs, with its price.
