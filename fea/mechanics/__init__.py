"""Linear elasticity: supports, loads, solvers, buckling and vibration."""
