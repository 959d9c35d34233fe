"""What the console knows, apart from how it is shown: who has control, and of which rig.

It imports the folders below app, and no view.
"""
