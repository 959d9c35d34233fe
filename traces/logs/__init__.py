"""Test logs: the tables that give each shot its file and its conditions.

It imports the readers, the rest of traces, and rigs.
"""
