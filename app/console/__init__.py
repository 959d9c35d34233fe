"""The control-room console: firing and reviewing in a browser.

It imports the terminal's output and the folders below app. Only its views import NiceGUI.
"""
