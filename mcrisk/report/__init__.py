"""Results as words, figures and files. No statistic is computed here."""
