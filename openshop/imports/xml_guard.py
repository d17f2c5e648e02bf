"""Entities can expand without bound or read other files, and none of our formats needs them."""

from contextlib import suppress
from typing import IO

from defusedxml import DefusedXmlException, ElementTree

from openshop.imports.upload import Upload


def refuse_entities(upload: Upload, source: IO[bytes]) -> None:
    """Reads up to the first element, before which any declaration must stand."""
    try:
        with suppress(ElementTree.ParseError, LookupError):  # the real parser words these
            next(ElementTree.iterparse(source, events=("start",)), None)
    except DefusedXmlException:
        raise upload.fault("XML entities are refused. Save the file without them.") from None
    except ValueError:
        raise upload.fault("The XML's encoding cannot be read. Save the file as UTF-8.") from None
