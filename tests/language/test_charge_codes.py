"""Charge codes under amendment."""

from tariff.language.charge_codes import charge_codes
from tariff.language.formatting.formatter import format_text
from tariff.runs.rule_choice import RuleChoice
from tests import canal

AMENDMENT = """repeal charge wear
repeal charge code 30

replace charge code 20
  = upkeep + rent
"""


def test_an_amendment_overrides_codes_and_owes_nothing_to_those_that_it_leaves(tmp_path):
    (tmp_path / "change.tariff").write_text(AMENDMENT, encoding="utf-8")
    rulebook = RuleChoice(None, [tmp_path / "change.tariff"], canal.write_rules(tmp_path / "rules")).load()
    found = {code: list(map(str, portions)) for code, portions in charge_codes(rulebook).items()}
    assert found == {"11": ["lift[up]"], "12": ["lift[down]"], "20": ["upkeep", "rent"], "25": ["dredging"]}
    assert format_text(AMENDMENT, "change") == AMENDMENT
