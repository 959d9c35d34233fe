"""What the review pages know: the archive's table, and the shot that is being corrected.

It imports analysis, traces and rigs, and no view.
"""
