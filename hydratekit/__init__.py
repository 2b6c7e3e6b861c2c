"""What goes past the four papers, built on `hydratelib`. Users reach all of it through `import hydratelib as hl`.

joint      the default model
reader     users' files
questions  doses, amounts, water, stability zones, and the fits to a user's points
figures    `plot`, the explorer, and the figures that commands and notebooks share
cli        every command but `reproduce`
"""
