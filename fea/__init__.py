"""Check machine-design hand calculations with 3D finite elements."""
