"""The largest input that is accepted. Anything past a limit is refused before the work starts."""

MAX_SHAPES = 20_000
"""Cavities and inserts in one section, after repeats."""

MAX_VERTICES = 2_000_000
"""Vertices in one section, after repeats."""

MAX_MESHED_VERTICES = 1_100_000
"""Of those, the ones that triangles have to follow; half, where the section is symmetric."""

MAX_NODES = 2_400_000
"""Nodes that refinement goes up to, which fit in 2 GB. If it stops there, the result says so."""

MAX_WALL_NODES = 500_000
"""The same for a wall in 3D, whose nodes take more memory."""

MAX_RADIATING_VERTICES = 1_000
"""Vertices of one cavity, with radiosity."""

MAX_RADIATING_EDGES = 1_500
"""Edges of the mesh around one cavity, with radiosity. Refinement stops before it needs more."""

MAX_EXCHANGES = 54_000_000
"""Entries of all matrices of radiosity: nine for each pair of edges in a cavity."""

MAX_TEXT_BYTES = 64_000_000
"""Size of a case file, a study file or a table of measurements."""

MAX_DRAWING_BYTES = 100_000_000
"""Size of a drawing, a PDF file or a picture."""

MAX_REQUEST_BYTES = 101_000_000
"""Size of a request to the app: the largest drawing, and the keys that go with it."""

MAX_COMPARED_DESIGNS = 6
"""Designs side by side in the app."""

MAX_DRAWING_ENTITIES = 1_000_000
"""Entities or elements in a drawing, after block references and `use` are expanded."""

MAX_DRAWING_NESTING = 64
"""Depth of block references, of SVG groups and `use`, and of shapes within shapes."""

MAX_DRAWING_CURVES = 100_000
"""Arcs and Bézier curves in the paths of an SVG file, as written."""

MAX_DRAWING_CROSSINGS = 50_000
"""Crossings among the lines of a drawing, without its hatching and centre lines."""

MAX_DRAWING_PAGES = 2_000
"""Pages of a PDF file."""

MAX_PDF_OBJECTS = 100_000
"""Numbered objects in a PDF file."""

MAX_PDF_UNPACKED_BYTES = 32_000_000
"""What a PDF page unpacks to, with its forms expanded; and again, its fonts. Pictures are apart."""

MAX_PDF_TEXT_BYTES = 200_000
"""Text on a PDF page, as written. Each piece that is set by itself counts as ten at least."""

MAX_ENTITY_EXPANSION = 1_000_000
"""Characters that the XML entities of an SVG file expand to."""

MAX_STYLE_CHARACTERS = 1_000_000
"""Length of the style sheets in an SVG file, without embedded fonts."""

MAX_SELECTOR_TESTS = 20_000_000
"""Tests that matching those style sheets to the elements may take at worst."""

MAX_CLIPPED_VERTICES = 20_000_000
"""Vertices of a drawing's clips, masks and patterns, counted for each shape that they cut."""

MAX_DXF_AREAS = 60_000
"""Hatches, solids, wipeouts and clipping boundaries in a DXF file, with references expanded."""

MAX_SPLINE_FIT_POINTS = 2_000
"""Points of one DXF spline that gives no control points, and so has to be fitted."""

MAX_PICTURE_PIXELS = 72_000_000
"""Pixels in a picture. An A3 page at 600 dpi has 70 million."""

MAX_PICTURE_PAGES = 500
"""Pages of a TIFF file, and passes of a progressive JPEG file."""

MAX_TRACED_SHAPES = 3_000
"""Cavities that are traced from a picture."""

MAX_TRACED_VERTICES = 600_000
"""Points of their contours before they are simplified: about one for each pixel of edge."""

MAX_LAYOUT_ROWS_TRIED = 2_000
"""Rows that are tried for a layout that leaves their number open."""

MAX_DESIGNS = 1_000_000
"""Designs in one study, or tried in one optimisation."""

MAX_PROFILE_POINTS = 1_000
"""Points in one moisture profile. Each puts a line into the grid."""

MAX_CURVE_POINTS = 100_000
"""Rows in a material's table, and in a file of measurements."""

MAX_WORKBOOK_BYTES = 50_000_000
"""Size of a workbook of measurements, unpacked."""

MAX_WORKBOOK_CELLS = 500_000
"""Cells in all sheets of a workbook of measurements."""

MAX_OUTLINE_CROSSINGS = 5_000_000
"""Crossings of edges with lines along the wall, in fitting a real outline to its neighbour."""

MAX_WALL_LAYERS = 100
"""Layers on one face of a wall."""

MAX_JOINT_STRIPS = 100
"""Strips of mortar in one joint."""

MAX_DECLARED_MATERIALS = 16
"""Conductivities or densities in a table of declared values: the rows that fit on a data sheet."""

MAX_DECLARED_MORTARS = 4
"""Mortars in that table. Each takes three of the sheet's columns."""

MAX_GRIP_HOLES = 20
"""Grip holes that are marked in one block."""

MAX_VARIED_KEYS = 50
"""Keys that one study varies."""

MAX_WORKERS = 512
"""Worker processes on one machine."""

MAX_CONTRAST = 1e11
"""Ratio of the highest conductivity in a section to the lowest. Rounding takes over beyond it."""

FARTHEST = 1e12
"""A coordinate or a length this large, in any unit, is refused as not finite."""

RELATIVE_NOISE = 2e-6
"""The smallest detail: points closer than this share of a section's longer side are one."""
