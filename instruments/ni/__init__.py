"""Drivers for NI cards, on the nidaqmx package.

They import the instruments' interfaces and rigs.
"""
