"""Coverage can show what is absent only if the register lists every section of the sources."""

import pytest

from tariff.analysis.sources.documents.opening import open_document
from tariff.analysis.sources.finder import find_passages, first_use
from tariff.language.editions.library import Library
from tariff.language.syntax import declarations as d

OFFER = {"3", "3.1", "3.2", "3.3", "3.4", "3.5", "3.6", "3.7", "3.8", "4", "4.1", "4.2"}
"""The 2012 offer's own articles, which describe its tariff text."""


@pytest.mark.parametrize(
    ("document", "editions", "unregistered"),
    [
        ("2012-settlement.txt", ["frc-2012"], OFFER),
        ("section-27.txt", ["frc-eim"], set()),
        ("section-27.txt", ["frp-2016"], {"27.10"}),  # The filing strikes it.
        ("2016-tariff-marked.txt", ["frc-eim", "frp-2016"], set()),
        ("2016-tariff-clean.txt", ["frp-2016"], set()),
        ("capacity-test-redline.txt", ["rse-capacity"], set()),
        ("nodal-redline.txt", ["frp-nodal"], set()),
    ],
)
def test_every_numbered_section_is_registered(shared, document, editions, unregistered):
    declarations = (
        each for name in editions for each in Library().edition(name, (), []).declarations.values()
    )
    register = {each.name for each in declarations if isinstance(each, d.Clause)}
    found = find_passages(open_document(shared / "sources" / document).words, register)
    sections = {first_use(number) for number in found if number[0].isdigit() and "(" not in number}
    assert sections - register == unregistered
