"""The commands that go past the papers. `hydratelib.cli` lists and runs them."""
