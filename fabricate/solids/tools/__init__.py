"""Tools that form tiles of clay or cast them: cutters, pushers and molds.

A tool prints with its working side up. A cutter, a pusher and a cavity meet the tile's face, so as printed they hold
the tile turned over. That is a turn and never a mirror image, so the tile has the right hand.
"""
