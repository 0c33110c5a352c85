"""YAML text to one validated, immutable Job. Units and messages live here."""
