"""XML from outside: within limits, with no entity expanded and nothing fetched."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from enficc.base import limits
from enficc.base.errors import InputError
from enficc.base.text import as_utf8

XML_BYTES = 32 * limits.MEBIBYTE
XML_ELEMENTS = 500_000
XML_DEPTH = 100

_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*>")


class _Builder(TreeBuilder):
    """Names come in lower case and without namespaces, which vary from one program to the next."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self._file, self._depth, self._elements = file, 0, 0

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        self._depth += 1
        self._elements += 1
        if self._depth > XML_DEPTH or self._elements > XML_ELEMENTS:
            raise InputError("bad_xml.too_complex", file=self._file, elements=XML_ELEMENTS, depth=XML_DEPTH)
        return super().start(_local(tag), {_local(name): value for name, value in attrs.items()})

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(_local(tag))


def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()


def is_xml(data: bytes) -> bool:
    return data[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def parse_xml(data: bytes, name: str) -> Element:
    if len(data) > XML_BYTES:
        megabytes, threshold = len(data) // limits.MEBIBYTE, XML_BYTES // limits.MEBIBYTE
        raise InputError("file_over_limit.size", file=name, value=megabytes, threshold=threshold)
    # Editors save in another encoding and leave the declaration as it was, so the bytes decide.
    text = _DECLARATION.sub(r"\1", as_utf8(data, name).decode())
    parser = DefusedXMLParser(target=_Builder(name), forbid_dtd=True)
    try:
        parser.feed(text)
        return parser.close()
    except DefusedXmlException as error:
        raise InputError("bad_xml.entities", file=name) from error
    except ParseError as error:
        raise InputError("bad_xml", file=name, line=error.position[0], column=error.position[1] + 1) from error
