"""Simulated shots, campaigns and rehearsals.

It imports the rest of acquisition and the folders below.
"""
