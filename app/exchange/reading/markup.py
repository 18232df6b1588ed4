"""XML, read without entities and without regard to namespaces."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from app.exchange.reading.limits import check_elements
from app.exchange.reading.notices import Unreadable
from app.exchange.reading.table import tidy

# The text is decoded already. Without this line, space before it does no harm either.
DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")
DEEPEST = 100
LONGEST_NAMESPACE = 1000


def parse_xml(text: str) -> Element:
    """The root, with every tag reduced to its local name in lower case."""
    check_elements(text.count("<") - text.count("</"))
    check_elements(text.count('="') + text.count("='"))  # attributes
    parser = DefusedXMLParser()
    # Like entities, both are written once and copied into every element.
    parser.parser.AttlistDeclHandler = _refuse_default
    parser.parser.StartNamespaceDeclHandler = _check_namespace
    try:
        parser.feed(DECLARATION.sub("", text).rstrip("\0\x1a"))
        root: Element = parser.close()
    except DefusedXmlException as error:
        raise Unreadable("The XML declares entities, which are not accepted.") from error
    except (ParseError, ValueError) as error:
        raise Unreadable(f"The XML is not well-formed: {error}.") from error
    level = [root]
    for _ in range(DEEPEST):
        for element in level:
            element.tag = element.tag.rpartition("}")[2].lower()
        if not (level := [child for element in level for child in element]):
            return root
    raise Unreadable(f"The XML is nested more than {DEEPEST} levels deep.")


def _refuse_default(element: str, name: str, kind: str, default: str | None, _: int) -> None:
    if default is not None:
        raise Unreadable("The XML declares defaults for attributes, which are not accepted.")


def _check_namespace(prefix: str | None, uri: str | None) -> None:
    if len(uri or "") > LONGEST_NAMESPACE:
        raise Unreadable(f"The XML has a namespace of over {LONGEST_NAMESPACE:,} characters.")


def text_of(parent: Element, path: str) -> str:
    return tidy(parent.findtext(path) or "")
