"""The WADL document from which a client learns a service's parameters."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, tostring

from quakewake.science.fdsn.queries import Query

_TYPES = {
    "date-time": "xs:dateTime",
    "number": "xs:double",
    "integer": "xs:int",
    "boolean": "xs:boolean",
    "string": "xs:string",
}


def describe_service(base_url: str, model: type[Query]) -> bytes:
    spaces = {
        "xmlns": "http://wadl.dev.java.net/2009/02",
        "xmlns:xs": "http://www.w3.org/2001/XMLSchema",
    }
    application = Element("application", spaces)
    resources = SubElement(application, "resources", base=base_url)
    method = SubElement(
        SubElement(resources, "resource", path="query"), "method", id="query", name="GET"
    )
    request = SubElement(method, "request")
    for name, field in model.model_json_schema()["properties"].items():
        schema = field.get("anyOf", [field])[0]
        kind = _TYPES[schema.get("format", schema["type"])]
        parameter = SubElement(request, "param", name=name, style="query", type=kind)
        for value in schema.get("enum", ()):
            SubElement(parameter, "option", value=value)
    document: bytes = tostring(application, "utf-8", xml_declaration=True)
    return document
