"""Users' text within XML."""

from html import escape


def xml_text(text: str) -> str:
    """Safe in an element or an attribute. XML has no way to write most control characters."""
    return escape("".join(letter if letter.isprintable() else " " for letter in text))
