"""The public calls that serve any model. They check what a user gives, and hand arrays to `physics`."""
