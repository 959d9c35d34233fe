"""What to fire: plans, their dry run and their progress.

It imports capture's logbook, the simulation's defaults, and the folders below acquisition.
"""
