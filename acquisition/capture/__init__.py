"""From the card to the journal to the shot file, with recovery and the logbook.

It imports instruments, traces and rigs.
"""
