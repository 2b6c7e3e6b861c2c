"""A folder a paper. None imports another; what two share is in `physics`."""
