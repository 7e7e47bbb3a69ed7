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
    description: A stable name for the finding
    dtype: String
  severity:
    description: How much it matters
    dtype: String
    isin:
    - info
    - warning
    - error
  message:
    description: For people; its wording may change
    dtype: String
strict: true
name: Findings
ordered: true
description: A row per rejection, warning or note.
