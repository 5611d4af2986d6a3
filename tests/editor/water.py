"""A small invented rulebook: an edition of two files, a file that it includes, and a later edition."""

COMMON = """\
unit m3
time day: 1 day
dimension customer "Who is billed."
dimension season: summer, winter "The half of the year."

table customers [customer]
  column peak: season "When it uses most."

table meters [customer, day]
  column used: m3, not negative "Water drawn."

time zone "UTC"
"""

EDITION = """\
edition water "Water"
include "../common/base.tariff"
statement by customer
source memo "A memo"
clause 4.1 encoded "Water is billed by *volume*."
clause 4.1(a) encoded "The rate is fixed."
clause "Annex A" input "Terms."

section 4.1(a)

parameter rate [season]: $/m3
  "The price of water."
  = 2 $/m3
"""

BILL = """\
section 4.1

reading leaks
  "Is a leak billed?"
  option billed (default) "It is."
  option waived "It is not."

rule volume [customer, day]: m3
  "What is billed."
  cites "Annex A"
  = case leaks
      when billed: meters.used
      when waived: 0 m3

charge bill [customer, day]: $
  = volume * (if customer.peak is summer then rate[summer] else rate[winter])
"""

LATER = """\
edition later amends water
renumber 4.1(a) as 4.1(b)

replace parameter rate [season]: $/m3
  = 3 $/m3

section 4.1

add rule doubled [customer, day]: m3
  = 2 * volume
"""


def write(root):
    files = {"common/base": COMMON, "water/edition": EDITION, "water/bill": BILL, "later/edition": LATER}
    paths = [root / f"{name}.tariff" for name in files]
    for path, text in zip(paths, files.values(), strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return paths
