"""The figures of the joint model and of its questions, `plot`, and the explorer."""
