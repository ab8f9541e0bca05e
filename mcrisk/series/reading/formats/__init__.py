"""Text, workbooks, Parquet, NetCDF and pandas objects, each opened as a table."""
