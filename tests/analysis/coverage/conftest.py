from textwrap import dedent

import pytest

RULES = """
language 1
edition mill "An invented mill"
unit t
dimension side: east, west
dimension farm

table loads [farm]
  column weight: t

clause 1 encoded "Milling."
clause 1(a) encoded "The fee."
clause 1(b) encoded "Heavy loads."
clause 2 procedure "Notice <b>|</b>." because "It is <a> letter | no more."
clause 10 encoded "The cheapest plan."

section 1(a)
parameter rate: $/t = 2 $/t
rule fee [farm]: $ = lesser of (loads.weight * rate, 50 $)

section 1(b)
rule heavy [farm]: yes/no = loads.weight > 40 t
rule share [side]: number = case side when east: 0.25 when west: 0.75
output shares [farm] to "shares.csv"
  column east_fee = fee * share[east]

section 10
optimize plan: $ minimize bought * rate + hired * 5 $/t
decision bought: t of plan at least 0 t at most stock
decision hired: t of plan at least 0 t
rule stock: t = 4 t
rule supply: t = bought + hired
constraint enough of plan require supply >= (sum of loads.weight over farm)
rule worth: $/t = shadow price of enough
"""

HEIR = """
edition dearer amends mill
section 1(a)
replace rule fee [farm]: $ = lesser of (loads.weight * rate, 50 $) + 0 $
"""

FEATURE = """
Feature: Mill
  Background:
    Given edition mill
    And table loads:
      | farm | weight |
      | A    | 10     |

  @clause:1(b)
  Scenario: Fee
    Then fee is $20
"""

MORE = """
  Scenario: Heavy
    Then heavy is no

  Scenario: Shares
    Then output shares has:
      | farm | east_fee |
      | A    | 5        |

  Scenario: Plan
    Then plan is $38
    And worth is $5/t
"""


@pytest.fixture
def mill(tmp_path):
    """Writes a rulebook whose one scenario tests the fee, or else one with scenarios for every clause."""

    def write(*, whole=False, rules="", scenarios=""):
        for name, text in dict(mill=RULES + rules, dearer=HEIR).items():
            (tmp_path / name).mkdir(exist_ok=True)
            (tmp_path / name / "edition.tariff").write_text(text)
        (tmp_path / "mill" / "mill.feature").write_text(FEATURE + (MORE if whole else "") + dedent(scenarios))
        return tmp_path

    return write
