"""Solvers for a symmetric positive definite stiffness matrix, behind one small interface."""
