"""Tables of any kind: their files, headings and cells, and how each column was read."""
