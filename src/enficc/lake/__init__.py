"""The Parquet lake, on a local path or an object store."""
