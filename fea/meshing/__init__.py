"""From a problem to a mesh with named regions; the only package that knows gmsh."""
