"""A solution as pictures, a spreadsheet, GeoJSON and text."""
