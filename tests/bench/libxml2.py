"""Times libxml2, through lxml, as timing.rs times Rust: libxml2.py DOCUMENT SCHEMA..."""
import sys
import time

from lxml import etree


def schema_that_takes(document: bytes, paths: list[str]) -> etree.XMLSchema | None:
    for path in paths:
        try:
            schema = etree.XMLSchema(etree.parse(path))
        except etree.XMLSchemaParseError:
            continue
        if schema.validate(etree.fromstring(document)):
            return schema
    return None


def spell(document: bytes, schema: etree.XMLSchema) -> float:
    start = time.perf_counter()
    runs = 0
    while (seconds := time.perf_counter() - start) < 0.1:
        schema.validate(etree.fromstring(document))
        runs += 1
    return len(document) * runs / 1e6 / seconds


def main() -> None:
    with open(sys.argv[1], "rb") as file:
        document = file.read()
    if (schema := schema_that_takes(document, sys.argv[2:])) is not None:
        for _ in sys.stdin:
            print(spell(document, schema), flush=True)


main()
