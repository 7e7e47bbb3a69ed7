"""A search for English in what should be Spanish."""

import re

_ENGLISH = re.compile(
    r"(?i)(?<![\w`/.'-])(the|of|to|and|or|is|are|not|with|for|from|in|by|it|file|day|days|hours|years|month|data|run|"
    r"usage|options|arguments|commands|default|required|missing|invalid|warning|note|rejected|dropped|fails|bool|str)"
    r"(?![\w`/'-]|\.\w)"
)


def english_in(text, but=()):
    """Flags, keys, paths and quoted names do not count."""
    return sorted({word.lower() for word in _ENGLISH.findall(text)} - set(but))
