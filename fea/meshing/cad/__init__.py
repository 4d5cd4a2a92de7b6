"""All that calls gmsh. Only the child process that `fea.meshing.process` starts imports these modules."""
