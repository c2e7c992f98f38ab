"""Canonicalizes with libxml2. Each case of cases.json is a document and a prefix list; forms.json gets
the exclusive canonical form of the last element in each root."""

import json

from lxml import etree


def canonical(document: str, prefix_list: str) -> str:
    element = etree.fromstring(document.encode()).xpath("*")[-1]
    form = etree.tostring(
        element, method="c14n", exclusive=True, with_comments=False, inclusive_ns_prefixes=prefix_list.split()
    )
    return form.decode()


with open("cases.json", encoding="utf-8") as cases, open("forms.json", "w") as forms:
    json.dump([canonical(*case) for case in json.load(cases)], forms)
