"""What knows nothing of hydrates: constants, errors, species, feeds, parameter tables, roots, statistics."""
