"""From a solution to numbers: points, surfaces and sections."""
