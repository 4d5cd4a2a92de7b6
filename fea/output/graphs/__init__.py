"""Graphs of a result, drawn with matplotlib."""
