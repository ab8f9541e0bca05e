"""The answer, the page, the workbook and the folder, laid out from what the analyses give."""
