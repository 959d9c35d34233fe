"""Making the mixture and purging it: by partial pressures on a gauge, or by flow against a gas analyser.

It imports the states, the status, the station and the tick sheet, and nothing that sets an output.
"""
