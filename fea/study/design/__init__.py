"""Design studies: one case at many values of its parameters, on one machine or on a cluster."""
