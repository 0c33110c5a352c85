"""Dividing the region into faces: whole tiles, edge pieces and the frame, and the blocks that fit the stock."""
