"""The distinct parts that the faces are copies of, and how many of each are made."""
