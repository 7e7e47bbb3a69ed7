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
  series:
    description: The mast or source, at one hub height, that some of the plant runs
      on
    dtype: String
  time:
    description: Start of the hour, in local standard time
    dtype: Datetime(time_unit='us', time_zone=None)
  site_value:
    description: 'Measured on site: the wind speed at the hub in m/s, or GHI in W/m2'
    dtype: Float64
  secondary_value:
    description: The chosen secondary source's in that hour, at its own height
    dtype: Float64
    nullable: true
strict: true
name: SiteHours
ordered: true
description: A row per hour measured on site, beside the secondary source.
