"""The page and figures of one shot.

It imports what report shares, and any other folder of analysis.
"""
