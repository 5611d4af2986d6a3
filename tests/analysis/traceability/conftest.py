"""An invented canal tariff in two editions, whose every text tries to be markup or a formula."""

from types import SimpleNamespace

import pytest

from tariff.api.report import report
from tariff.api.running import run
from tariff.api.sources import fingerprint

MARKUP = "<script>alert(1)</script><img src=x>"
RULES = f"""
language 1
edition canal "Canal dues"
time zone "UTC"
statement by owner
unit t
time day: 1 day
dimension owner "Whoever owns a barge."
source guide "The lock keeper's guide"

clause 1 input "Cargo is weighed at the lock."
clause 2 encoded "Dues."
clause 2.1 encoded "=1+1 {MARKUP} The first ten tonnes go free."
clause 2.2 encoded "The rest pays a flat rate."
clause 3 procedure "Disputes go to the warden." because "It is a process."
clause 4 encoded "Mooring costs a fixed sum."
clause 5 todo "Dredging is shared."

section 1
table cargo [owner, day] "What each owner carried."
  column weight: t "As weighed."

section 2.1
reading allowance "Is the allowance ten tonnes or twelve?"
  option ten (default) "Ten tonnes."
  option twelve "Twelve tonnes."
    cites guide "page 4"

parameter free_weight: t
  erratum "The guide prints eleven."
  = case allowance
      when ten: 10 t
      when twelve: 12 t

rule dutiable_weight [owner, day]: t
  assumes "Ballast counts as cargo."
  = positive part of (cargo.weight - free_weight)

section 2.2
charge cargo_dues [owner, day]: $
  note "A rebate arises only for light barges."
  = dutiable_weight * 3 $/t - 6 $

section 4
charge mooring [owner, day]: $
  = if cargo.weight > 0 t then 2 $ else 0 $
"""
LATER = """
edition canal-2 amends canal "Dearer dues"
renumber 2.2 as 2.3
repeal clause 3
replace clause 2.3 encoded "The rest pays a higher rate."
section 2.3
replace charge cargo_dues [owner, day]: $
  = dutiable_weight * 4 $/t - 6 $
"""
FEATURE = f"""
Feature: Dues
  Background:
    Given edition canal

  Scenario: Thirty tonnes pay for twenty {MARKUP}
    20 x $3 - $6 = $54. {MARKUP}

    Given table cargo:
      | owner    | weight |
      | <script> | 30     |
    Then the statement of cargo_dues is:
      | owner    | charge     | amount |
      | <script> | cargo_dues | 54     |

  @source:guide:page-4
  Scenario Outline: The allowance comes off
    Given the members of owner are Ann
    And cargo.weight is <carried> t
    Then dutiable_weight is <dutiable> t

    Examples:
      | carried | dutiable |
      | 11      | 1        |
      | 9       | 0        |

  Scenario: A light barge has nothing dutiable
    Given the members of owner are Ann
    And cargo.weight is 1 t
    Then dutiable_weight is 0 t
"""
TEXT = f"""
1 Weighing. The keeper shall weigh each barge at the lock.

2 Dues. Dues are owed as follows.

2.1 Allowance. No dues are owed on ten tonnes a day. {MARKUP}

2.2 Rate. The remainder is charged at $3 a tonne, less $6.

3 Disputes. The warden shall hear any dispute.

4 Mooring. A laden barge shall pay $2 a day.

5 Dredging. Owners shall share the cost of dredging.
"""


@pytest.fixture(scope="session")
def canal(tmp_path_factory):
    root = tmp_path_factory.mktemp("canal")
    files = {
        "rules/canal/canal.tariff": RULES,
        "rules/canal-2/canal.tariff": LATER,
        "rules/features/dues.feature": FEATURE,
        "act.txt": TEXT,
        "redraft.txt": TEXT.replace("at $3", "at $5").replace(
            "3 Disputes.", "2.3 Ice. None is owed.\n\n3 Disputes."
        ),
        "data/cargo.csv": "owner,trade_date,weight\nAnn,2030-01-01,30\nBob,2030-01-01,11\n",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    rules = root / "rules"
    fingerprint(root / "act.txt", edition="canal", rules=rules)
    run(root / "data", root / "run", edition="canal", rules=rules)
    return SimpleNamespace(
        root=root,
        rules=rules,
        markup=MARKUP,
        plain=report(root / "plain", edition="canal", rules=rules),
        drifted=report(root / "drifted", source=root / "redraft.txt", rules=rules, run=root / "run"),
        later=report(root / "later", source=root / "act.txt", edition="canal-2", rules=rules),
    )
