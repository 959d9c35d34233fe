"""Step 2: the evidence about each candidate, as physical quantities without dimension.

It imports the candidates and what they were found from, and nothing of the weighing.
"""
