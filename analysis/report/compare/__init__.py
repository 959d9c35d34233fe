"""The page and figures that compare a measured shot with other shots or CFD runs.

It imports what report shares, the campaign's frames, and any other folder of analysis.
"""
