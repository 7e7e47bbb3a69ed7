schema_type: polars_dataframe
api: polars
columns:
  plant_id:
    description: The plant or unit
    dtype: Categorical
  failed_from:
    description: When payments cease
    dtype: Datetime(time_unit='us', time_zone=None)
    nullable: true
  resumed_date:
    description: The first day that is paid again; blank if none is
    dtype: Date
    nullable: true
strict: true
name: FailedTests
ordered: true
description: 'Read: a row per period in which a plant is not paid.'
