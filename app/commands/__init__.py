"""One module for each group of commands.

They import nothing heavy until they are called, so that --help is quick.
"""
