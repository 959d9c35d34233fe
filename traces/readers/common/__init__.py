"""What every reader needs: headings, time bases, and columns as channels.

It imports no reader.
"""
