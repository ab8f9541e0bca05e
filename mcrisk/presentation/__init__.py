"""Words, tables and drawing that several analyses share. No statistic is computed here."""
