"""One folder for each analysis, with its computing, its tables and its part of the report."""
