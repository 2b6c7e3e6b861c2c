"""Least squares: parameters and their uncertainties from measurements."""
