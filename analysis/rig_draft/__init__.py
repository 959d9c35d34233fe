"""Drafts a rig file from the channels of one trace, with every guess marked as a guess.

It may import flame, conditioning and signals. Nothing else in analysis imports it.
"""

from .rig_file import RigDraft, draft_rig

__all__ = ["RigDraft", "draft_rig"]
