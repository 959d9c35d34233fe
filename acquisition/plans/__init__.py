"""What to fire: plans, their dry run and their progress.

It imports capture's logbook, firing's checks of a plan, the simulation's defaults, and the folders below acquisition.
"""
