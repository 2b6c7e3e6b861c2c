"""The calls that need the joint model, and a model put to a user's table."""
