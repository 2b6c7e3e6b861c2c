"""The theory that the four papers share, on arrays: lattice, cages, water, fluids, and the solver."""
