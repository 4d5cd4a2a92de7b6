"""Textbook formulas, sections and materials."""
