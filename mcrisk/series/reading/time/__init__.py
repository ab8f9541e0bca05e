"""From the dates and clock times in a file to one value for each hour."""
