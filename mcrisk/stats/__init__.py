"""Statistics and judgements that several analyses share."""
