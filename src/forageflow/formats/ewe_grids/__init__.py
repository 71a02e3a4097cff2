"""The grids that Ecopath with Ecosim saves as CSV, in folders or as the sheets of a workbook."""
