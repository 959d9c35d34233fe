"""Each peak's name, in three steps: candidates, evidence/ and weighing, which naming.py joins. Also Boeck's phases.

Within analysis, it imports result and the stages from signals to pressure.
"""
