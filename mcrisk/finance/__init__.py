"""Money: it prices a ledger, for all lives at once, and never dispatches."""
