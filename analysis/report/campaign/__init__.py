"""The page and figures of a campaign.

It imports what report shares, and any other folder of analysis.
"""
