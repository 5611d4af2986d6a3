"""An invented milk tariff, on files small enough to check by eye."""

HOSTILE = "</script><script>alert(1)</script>"
RULES = """edition dairy "Milk collection"
effective 2030-01-01
time zone "Europe/Paris"
statement by farm
clause 1 encoded "Milk is billed by the litre."
clause 2 encoded "Each cow bears a levy."
unit litre
time day: 1 day
time month: 1 month
dimension farm
dimension cow listed in cows
table cows [cow]
  column farm: farm
table milkings [cow, day]
  column drawn: litre
table tests [cow, day]
  column fat: number
table feeds [cow, day]
  column bales: number
section 1
reading grade "Which price?"
  option plain (default)
  option rich "The higher."
parameter price: $/litre
  = case grade
      when plain: 2 $/litre
      when rich: 3 $/litre
rule worth [cow, day]: $ "A day's milk." = milkings.drawn * price
charge milk [farm, day]: $ = sum of worth over cow by cow.farm
section 2
reading levy_rate
  option low (default)
  option high
parameter rate: $/litre
  = case levy_rate
      when low: 0.1 $/litre
      when high: 0.5 $/litre
charge levy [farm, month]: $ = sum of milkings.drawn * rate over cow, day by cow.farm, month
output diet [cow, day] to "diet.csv"
  column richness = tests.fat / feeds.bales
"""
DRAFT = 'edition dairy-draft amends dairy "A draft"\nreplace parameter price: $/litre = 7 $/litre\n'
COWS = f"cow,farm\nA,Hill\nB,Hill\nC,Hill\nD,Hill\nE,Hill\nF,{HOSTILE}\n"
# Hill draws 15 litres on the first day and 20 on the second. The other farm draws 6 and 7.
LITRES = {"2030-01-01": [1, 5, 2, 4, 3, 6], "2030-01-02": [2, 2, 12, 2, 2, 7]}


def write(folder):
    for name, text in {"dairy": RULES, "draft": DRAFT}.items():
        (folder / "rules" / name).mkdir(parents=True)
        (folder / "rules" / name / "milk.tariff").write_text(text, encoding="utf-8")
    rows = [
        f"{cow},{day},{n}\n" for day, each in LITRES.items() for cow, n in zip("ABCDEF", each, strict=True)
    ]
    (folder / "data").mkdir()
    (folder / "data" / "cows.csv").write_text(COWS, encoding="utf-8")
    (folder / "data" / "milkings.csv").write_text(
        "".join(["cow,trade_date,drawn\n", *rows]), encoding="utf-8"
    )
