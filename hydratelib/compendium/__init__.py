"""What the notebooks stand on: running them, their figures, scorecard and findings, and the explorer."""
