"""Pictures of one split of a CAD model, drawn with no display or GPU. Start at `picture.py`."""
