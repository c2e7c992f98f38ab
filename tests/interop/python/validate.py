"""Validates with libxml2: `validate.py SCHEMA DOCUMENT...` prints a line for each document, which is `valid` or
its first error. Under `--text`, it prints what libxml2 reads in each document's root instead, as JSON."""

import json
import sys
from pathlib import Path

from lxml import etree


def verdict(schema: etree.XMLSchema, path: str) -> str:
    try:
        schema.assertValid(etree.fromstring(Path(path).read_bytes()))
    except (etree.XMLSyntaxError, etree.DocumentInvalid) as error:
        return ascii(str(error))
    return "valid"


def text(path: str) -> str:
    """The root's text, as far as it can be read."""
    return etree.fromstring(Path(path).read_bytes(), etree.XMLParser(recover=True)).text


def main(first: str, *documents: str) -> None:
    if first == "--text":
        print(json.dumps([text(path) for path in documents]))
        return
    schema = etree.XMLSchema(file=first)
    for path in documents:
        print(verdict(schema, path))


main(*sys.argv[1:])
