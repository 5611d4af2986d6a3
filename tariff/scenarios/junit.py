"""Results as JUnit XML, with one test suite an edition."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from tariff.scenarios.results import Results

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def junit_xml(results: Results) -> str:
    root = Element("testsuites", _counts("tariff", results))
    for edition, own in results.by_edition().items():
        suite = SubElement(root, "testsuite", _counts(edition, own))
        for result in own.results:
            scenario = result.scenario
            row = f" [{', '.join(scenario.example.values())}]" if scenario.example else ""
            case = SubElement(suite, "testcase", name=scenario.name + row, file=str(scenario.feature.path))
            case.attrib |= {
                "classname": f"{edition}.{scenario.feature.path.stem}",
                "line": str(scenario.line),
            }
            if faults := result.faults():
                tag = "error" if result.outcome == "error" else "failure"
                SubElement(case, tag, message=faults[0]).text = "\n".join(faults)
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{_NOT_XML.sub("?", tostring(root, "unicode"))}\n'


def _counts(name: str, results: Results) -> dict[str, str]:
    failures, errors = results.count("failed"), results.count("error")
    return {
        "name": name,
        "tests": str(len(results.results)),
        "failures": str(failures),
        "errors": str(errors),
    }
