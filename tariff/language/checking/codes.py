"""Checks that each charge code adds up charges, and that no line falls under two."""

from tariff.language.charge_codes import Portion, addends, names_in, portion
from tariff.language.checking.scope import Scope
from tariff.language.syntax import declarations as d


def check_codes(scope: Scope) -> None:
    """An inherited code is not at fault for what an amendment has done to its charges."""
    charges = [each.name for each in scope.all(d.Formula) if each.role == "charge"]
    taken: dict[Portion, str] = {}
    for code in sorted(scope.all(d.ChargeCode), key=lambda each: each.edition == scope.edition.lineage[-1]):
        own = code.edition == scope.edition.lineage[-1]
        for addend in addends(code.body):
            with scope.inside(code):
                if not (names := names_in(addend)):
                    hint = "Write, for example, = usage + surcharge[winter]."
                    scope.fail("R045", "a charge code only adds up charges", addend.span, hint)
                name, *members = names
                if own and name not in charges:
                    scope.unknown("charge", name, addend.span, charges)
                if name not in charges or name not in scope.tables:
                    continue
                found = portion(scope.schema, name, members)
                if own and not found:
                    hint = "In the brackets, name a listed member of a dimension that the charge varies by."
                    scope.fail("R045", f"'{name}' has no line for {', '.join(members)}", addend.span, hint)
                if found and (other := next((taken[each] for each in taken if each.meet(found)), None)):
                    hint = f"Leave it out here, or replace charge code {other}."
                    scope.fail("R045", f"{found} is already under charge code {other}", addend.span, hint)
                taken |= {found: code.name} if found else {}
