"""Convergence, verdicts and design studies."""
