"""Packing outlines on rectangles, for laser sheets and print beds alike."""
