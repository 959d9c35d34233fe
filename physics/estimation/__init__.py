"""One estimate of the reduced pressure with a 90 % interval, which can learn from a laboratory's own tests.

It imports the correlations, the twin and rigs.
"""
