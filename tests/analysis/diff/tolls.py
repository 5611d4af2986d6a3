"""An invented bridge toll, small enough to work out in the head.

On the one day, Ann crosses 10 times and Bob 30. At $2 they pay $20 and $60, and get back $4 each.
"""

from datetime import date

import polars as pl

RULES = """language 1
edition tolls
time zone "UTC"
statement by driver
unit trip
time day: 1 day
dimension driver
dimension band: low, high
source guide "The guide to tolls"

clause 1 input "Crossings are counted."
clause 2(a) encoded "Each crossing pays a toll."
clause 2(b) encoded "A tenth is handed back in equal shares."
clause 3 encoded "Ferries cost more."

section 1

table crossings [driver, day]
  column trips: trip

table ferries [driver, day]
  column trips: trip

table permits [driver]
  column weight: number or blank, optional

section 2(a)

parameter rate: $/trip
  "The toll."
  = 2 $/trip

parameter uplift: number
  = 1

parameter grace: hours
  = 1 h

charge toll [driver, day]: $
  = crossings.trips * rate * uplift

section 2(b)

reading shares
  "How is the refund shared?"
  option equal (default) "Equally."
    cites 2(b)
  option by_use "By crossings."
    cites guide "page 4"
  option by_permit

rule weight [driver, day]: number
  = case shares
      when equal: 1
      when by_use: crossings.trips / 1 trip
      when by_permit: permits.weight

rule pot [day]: $
  cites 2(a)
  = (sum of toll over driver) * 10%

charge refund [driver, day]: $
  = allocate -pot over driver in proportion to weight

section 3

reading ferry_price
  option dear (default)
  option cheap

parameter fare: $/trip
  = case ferry_price
      when dear: 5 $/trip
      when cheap: 4 $/trip

charge ferry [driver, day]: $
  = ferries.trips * fare
"""
FEATURE = """Feature: Tolls
  Background:
    Given edition tolls

  Scenario: Three trips cost six dollars
    Given crossings.trips is 3 trip for driver=Ann
    Then toll is $6

  @until:change
  Scenario: The rate is two dollars
    Then rate is $2/trip

  Scenario: The fare is five dollars
    Then fare is $5/trip

  Scenario: The rate is three dollars
    Then rate is $3/trip

  Scenario: The fare is nine dollars
    Then fare is $9/trip
"""
DEARER = "replace parameter rate: $/trip = 3 $/trip\n"
DOUBLED = "replace parameter uplift: number = 2\n"


def data(first="Ann", **more):
    days = [date(2030, 1, 1)] * 2
    return {
        "crossings": pl.DataFrame({"driver": [first, "Bob"], "trade_date": days, "trips": [10, 30]}),
        **more,
    }


def changes_of(shift):
    return {party: float(change) for party, _, _, change in shift.parties.iter_rows()}


def write(parent):
    folder = parent / "rules"
    folder.mkdir()
    (folder / "tolls.tariff").write_text(RULES, encoding="utf-8")
    (folder / "tolls.feature").write_text(FEATURE, encoding="utf-8")
    return folder
