"""XML from outside: within limits, with no entity expanded and nothing fetched."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException, sax

from enficc.base import limits
from enficc.base.errors import InputError
from enficc.base.text import as_utf8

XML_BYTES = 32 * limits.MEBIBYTE
XML_ELEMENTS = 500_000
XML_DEPTH = 100

_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*>")


class _Builder(ContentHandler):
    """Names come in lower case and without prefixes, which vary between programs, and which some never declare."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.tree = TreeBuilder()
        self._file, self._depth, self._elements = file, 0, 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self._depth += 1
        self._elements += 1
        if self._depth > XML_DEPTH or self._elements > XML_ELEMENTS:
            raise InputError("bad_xml.too_complex", file=self._file, elements=XML_ELEMENTS, depth=XML_DEPTH)
        own = {_local(key): value for key, value in attrs.items() if not key.startswith("xmlns")}
        self.tree.start(_local(name), own)

    def endElement(self, name: str) -> None:
        self._depth -= 1
        self.tree.end(_local(name))

    def characters(self, content: str) -> None:
        self.tree.data(content)


def _local(name: str) -> str:
    return name.rpartition(":")[2].lower()


def is_xml(data: bytes) -> bool:
    return data[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def parse_xml(data: bytes, name: str) -> Element:
    if len(data) > XML_BYTES:
        megabytes, threshold = len(data) // limits.MEBIBYTE, XML_BYTES // limits.MEBIBYTE
        raise InputError("file_over_limit.size", file=name, value=megabytes, threshold=threshold)
    # Editors save in another encoding and leave the declaration as it was, so the bytes decide.
    text = _DECLARATION.sub(r"\1", as_utf8(data, name).decode())
    builder = _Builder(name)
    try:
        sax.parseString(text.encode(), builder, forbid_dtd=True)
    except DefusedXmlException as error:
        raise InputError("bad_xml.entities", file=name) from error
    except SAXParseException as error:
        line, column = error.getLineNumber(), (error.getColumnNumber() or 0) + 1
        raise InputError("bad_xml", file=name, line=line, column=column) from error
    return builder.tree.close()
