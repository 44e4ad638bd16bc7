"""Other people's text, made safe to show or reduced to a digest."""

import hashlib
import re


def digest(content: str | bytes, length: int = 16) -> str:
    raw = content.encode("utf-8", "replace") if isinstance(content, str) else content
    return hashlib.sha256(raw).hexdigest()[:length]


def printable(words: str, longest: int) -> str:
    """A student's text, bounded, and with nothing that UTF-8, XML or a terminal would choke on."""
    cut = words if len(words) <= longest else words[: longest - 1] + "…"
    unsafe = "[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]"
    return re.sub(unsafe, "\ufffd", cut.replace("\r\n", "\n"))
