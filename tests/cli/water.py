"""An invented water tariff with two dated editions and a draft, small enough to work out in the head."""

BASE = """language 1
edition water-2020
effective 2020-01-01
time zone "Europe/London"
statement by customer
unit m3
time day: 1 day
dimension customer

table meters [customer, day]
  column used: m3

table leaks [customer, day]
  column lost: m3

section 1

reading price
  option low (default)
  option high

parameter rate: $/m3
  = case price
      when low: 2 $/m3
      when high: 3 $/m3

charge usage [customer, day]: $
  = meters.used * rate

charge leakage [customer, day]: $
  = leaks.lost * rate

section 2

check plausible [customer, day]
  "Nobody uses a reservoir."
  require meters.used <= 1000 m3
"""
LATER = "edition water-2021 amends water-2020\neffective 2021-01-01\nreplace parameter rate: $/m3 = 5 $/m3\n"
DRAFT = "edition water-draft amends water-2021\nreplace parameter rate: $/m3 = 7 $/m3\n"


def write_rules(folder):
    for name, text in {"2020": BASE, "2021": LATER, "draft": DRAFT}.items():
        (folder / name).mkdir(parents=True)
        (folder / name / "water.tariff").write_text(text, encoding="utf-8")
    return folder


def write_meters(folder, *rows):
    folder.mkdir(exist_ok=True)
    (folder / "meters.csv").write_text("\n".join(["customer,trade_date,used", *rows, ""]), encoding="utf-8")
    return folder
