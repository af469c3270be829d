"""From a section to a mesh, two fields and the bounds that they give."""
