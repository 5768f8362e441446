"""Tables and layers as people save them, read into DataFrames, and their cells as values.

A table file goes through `read`, then `delimited` (CSV) or `workbook` for its raw cells, then
`layout`, which finds the table among titles and footnotes. A map file goes through `map_files`.
Readers of demand, teams and the like then use `columns` to find a column, `fields` to read its
cells, and `keys` to match them to units. `provenance` keeps what is known of each table's origin.
"""
