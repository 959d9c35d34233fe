"""Twins of the instruments, and the simulated laboratory around them.

They import the instruments' interfaces, the twin in physics, and rigs.
"""
