"""From a layer of polygons to a `Territory`: units with true measures and their neighbours.

`read` is the way in. Polygons are made valid (`repair`) and measured (`projection`, `borders`).
`neighbours` then builds the graph of `links` from the polygons that touch (`contiguity`,
`corners`), the links that reach islands (`bridges`) and the user's own (`read_links`, `gal`).
"""
