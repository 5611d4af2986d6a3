"""The cells of a workbook in each format, as text, with what its formatting says about them."""
