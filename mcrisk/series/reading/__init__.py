"""One way in for every series and curve.

A container (text, workbook, data frame) becomes a `Table` of text. Everything after that is the
same for all: choose the columns and rows, read the numbers and times, and make hours of them.
"""
