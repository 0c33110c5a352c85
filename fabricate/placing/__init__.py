"""Laying the tiling on the region: where it lies, and which of its tiles are taken."""
