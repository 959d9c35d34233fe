"""What a terminal shows and asks. Talk with the operator goes to standard error, clear of --json.

It imports the folders below app.
"""
