"""A new field of the model cannot be forgotten in silence."""

import pkgutil
from dataclasses import fields
from importlib import import_module

import pytest

import openshop.proofs
from openshop.model import rules
from openshop.model.clock import Clock
from openshop.proofs import declarations
from openshop.proofs.declarations import DEPOT_CHOICE, DIRECT_LEGS, FIELDS, rules_in_use
from openshop.proofs.prover import Prover
from tests.days import admitted, on_a_street
from tests.openshop.proofs.plans import nothing_planned

# The past reaches the proofs only as the fields of a `Duty`, the windows and the prices.
NO_RULES = {rules.Operation, rules.Progress, rules.Fact, rules.EarlierStep}
MODULES = [
    import_module(found.name) for found in pkgutil.walk_packages(openshop.proofs.__path__, "openshop.proofs.")
]
PROOFS = [module for module in MODULES if hasattr(module, "HOLDS_UNDER")]
RULES = {rule for by_rule in FIELDS.values() for rule in by_rule} | {DIRECT_LEGS, DEPOT_CHOICE}


def test_every_record_of_the_model_is_declared():
    records = {
        kind for kind in vars(rules).values() if isinstance(kind, type) and kind.__module__ == rules.__name__
    }
    assert records - NO_RULES <= set(FIELDS)


@pytest.mark.parametrize("kind", FIELDS)
def test_every_field_belongs_to_one_rule(kind):
    names = [field.name for field in fields(kind)] if kind is rules.Rules else kind._fields
    assert sorted(" ".join(FIELDS[kind].values()).split()) == sorted(names)


def test_each_proof_declares_known_rules_and_every_day_has_a_bound():
    assert {module.__name__.split(".")[-1]: RULES ^ module.HOLDS_UNDER for module in PROOFS} == {
        "reach": set(),
        "obstacles": set(),
        "day_bound": set(),
        "day_model": set(),
        "ends": set(),
        "giant_tour": {DEPOT_CHOICE},
        "bound": {DEPOT_CHOICE},
    }


def test_a_rule_is_in_use_where_a_field_is_given():
    machine = {"shifts": [{"breaks": [{"duration": 5, "start_by": 9}]}], "max_steps": 3}
    day = admitted(on_a_street([{"windows": [{"from": 3}]}, {"priority": 2}], [machine]))
    assert rules_in_use(day) == {"basic", "shifts", "breaks", "limits", "windows", "priorities"}


def test_no_proof_runs_on_a_day_that_uses_an_undeclared_field(monkeypatch):
    monkeypatch.setitem(declarations.FIELDS, rules.Window, {"windows": "start_by end_by"})
    bounds = []
    for window in ({"end_by": 90}, {"from": 5}):
        prover = Prover(day := admitted(on_a_street([{"windows": [window]}])))
        prover.prove(lambda day=day: nothing_planned(day), [].append, Clock(60))
        bounds.append(prover.bound)
    assert bounds == [50, 0]
