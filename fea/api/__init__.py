"""The Python interface. Import its names from `fea` itself."""
