"""A film's table, its plot of the flame's length and width, and its strip of outlined frames.

It imports the report's shared tools, and flame/video to read the frames.
"""
