"""XML, read without entities and without regard to namespaces."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from app.exchange.reading.limits import check_elements
from app.exchange.reading.notices import Unreadable
from app.exchange.reading.table import tidy

# The text is decoded already. Without this line, space before it does no harm either.
DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")


def parse_xml(text: str) -> Element:
    """The root, with every tag reduced to its local name in lower case."""
    check_elements(text.count("<") - text.count("</"))
    check_elements(text.count('="') + text.count("='"))  # attributes
    try:
        root: Element = fromstring(DECLARATION.sub("", text).rstrip("\0\x1a"))
    except DefusedXmlException as error:
        raise Unreadable("The XML declares entities, which are not accepted.") from error
    except (ParseError, ValueError) as error:
        raise Unreadable(f"The XML is not well-formed: {error}.") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    return root


def text_of(parent: Element, path: str) -> str:
    return tidy(parent.findtext(path) or "")
