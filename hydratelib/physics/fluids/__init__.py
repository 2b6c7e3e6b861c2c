"""Equations of state and phase splits of the fluids."""
