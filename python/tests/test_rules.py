"""Sums, needs, linear rows, conditions of one's own, and edits, against enumeration."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest

import site_diversity as sd

SITES = pd.DataFrame(
    {
        "cost": [11, 13, 17, 23, 31, 43, 59, 83],
        "side": list("abababab"),
        "power": [2.5, -1, 4, 0.1, 3, -2.5, 0.2, 1],
        "jan": [0.2, 0.4, 0.3, 0.25, 0.15, 0.3, 0.1, 0.05],
        "feb": [0.3, 0.2, 0.25, 0.35, 0.2, 0.1, 0.3, 0.15],
    },
    index=list("ABCDEFGH"),
)
TABLE = sd.Table(SITES, number_column="power")


def cheapest(keeps, outage=0.02, sites=SITES):
    subsets = (
        list(own) for size in range(1, 9) for own in itertools.combinations(sites.index, size)
    )
    subsets = sorted(subsets, key=lambda own: sum(sites["cost"][name] for name in own))
    chosen = (sites.loc[own] for own in subsets)
    meeting = (own for own in chosen if own[["jan", "feb"]].prod().max() <= outage)
    return list(next(filter(keeps, meeting)).index)


@pytest.mark.parametrize(
    ("rule", "keeps"),
    [
        ({"sum_at_most": {"power": -0.5}}, lambda own: own["power"].sum() <= -0.5),
        ({"sum_at_least": (7, "power")}, lambda own: own["power"].sum() >= 7),
        (
            {"sum_at_least": {"cost:side": 30}},
            lambda own: all(own["cost"][own["side"] == side].sum() >= 30 for side in "ab"),
        ),
        (
            {"sum_at_most": [(0.2, "power:side=a")]},
            lambda own: own["power"][own["side"] == "a"].sum() <= 0.2,
        ),
        ({"needs": {"A": ["G", "H"]}}, lambda own: "A" not in own.index or {*"GH"} <= {*own.index}),
        ({"needs": ("A", "H")}, lambda own: "A" not in own.index or "H" in own.index),
        (
            {"linear": sd.Linear("power", SITES["power"], "==", 0.3)},
            lambda own: round(own["power"].sum(), 6) == 0.3,
        ),
        (
            {"linear": [sd.Linear("x", {"A": 1}, "<=", 0), sd.Linear("y", {"F": -2}, "<=", -1)]},
            lambda own: "A" not in own.index and "F" in own.index,
        ),
    ],
)
def test_a_rule_gives_the_optimum_of_enumeration(rule, keeps):
    solution = sd.solve(TABLE, 0.98, **rule)
    assert solution.selected == cheapest(keeps) != cheapest(lambda _: True)
    assert solution.taken_on_trust() == []
    assert pickle.loads(pickle.dumps(solution)).verify()


def is_strong(names):
    return SITES.loc[names, "power"].abs().sum() >= 11


def asks_for_strength(names):
    return is_strong(names) or sd.Linear("strength", SITES["power"].abs(), ">=", 11)


@pytest.mark.parametrize(
    ("function", "wrap", "trust"),
    [
        (is_strong, lambda check: check, "answers"),
        (is_strong, sd.Monotone, "promise"),
        (asks_for_strength, lambda check: check, "row"),
    ],
)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_check_is_asked_once_and_its_proof_says_what_it_trusts(function, wrap, trust, threads):
    asked = []

    def simulator(names):
        asked.append(tuple(names))
        return function(names)

    solution = sd.solve(TABLE, 0.98, check=wrap(simulator), threads=threads)
    assert len(asked) == len(set(asked)) > 1
    assert solution.selected == cheapest(lambda own: is_strong(own.index))
    assert any(trust in phrase and "simulator" in phrase for phrase in solution.taken_on_trust())
    with pytest.raises(sd.CertificateError):
        sd.verify(TABLE, solution.certificate(), 0.98)
    with pytest.raises(sd.InputError, match="simulator is code"):
        pickle.dumps(solution)


def test_several_checks_hold_together_in_a_study():
    checks = [lambda names: "A" not in names, lambda names: len(names) % 2 == 0]
    best = cheapest(lambda own: "A" not in own.index and len(own) % 2 == 0)
    assert sd.alternatives(TABLE, 0.98, check=checks)["selected"].tolist() == [best]
    assert len(sd.evaluate(TABLE, "A", check=checks).broken_rules) == 2


@pytest.mark.parametrize("call", [sd.solve, sd.alternatives, sd.importance])
def test_an_exception_in_a_check_reaches_the_caller(call):
    with pytest.raises(ZeroDivisionError):
        call(TABLE, 0.98, check=lambda names: len(names) / 0 > 1)
    with pytest.raises(TypeError, match="must return True, False or a Linear, not None"):
        call(TABLE, 0.98, check=lambda _: None)


def test_an_edit_gives_a_new_problem_and_a_solve_can_start_from_the_old():
    problem = sd.Problem(TABLE, 0.98, require="H", exclude="A", max_sites=7)
    first = sd.solve(problem)
    assert (
        sd.solve(problem.without("at most 7 sites in all"), previous=first).objective
        == first.objective
    )

    edited = problem.release(["A", "H"]).with_costs({"B": 99.5}).with_target({"feb": 0.995})
    edited = edited.with_target(0.99)
    sites = SITES.assign(cost=SITES["cost"].where(SITES.index != "B", 99.5))
    assert (edited.costs, problem.costs) == (sites["cost"].to_dict(), SITES["cost"].to_dict())
    again = sd.solve(edited, previous=first)
    assert again.selected == cheapest(lambda _: True, 0.01, sites) and again.verify()
    targets = sd.solve(problem.with_target({"feb": 0.9})).periods["target"]
    assert targets.to_dict() == {"jan": 0.98, "feb": 0.9}


def test_a_proof_that_still_holds_needs_no_search(table):
    first = sd.solve(table, "99.9%")
    idle = next(site for site in table.sites if site not in first.selected)
    again = sd.solve(first.problem, exclude=idle, previous=first)
    assert (again.selected, again.stats["nodes"]) == (first.selected, 0) and first.stats["nodes"]


def test_a_problem_shows_its_samples(cover):
    samples = sd.Problem(sd.Record(cover, 1, period="year")).samples()
    np.testing.assert_array_equal(samples, cover == 1)
    assert list(samples.index) == [(time, str(time.year)) for time in cover.index]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sum_at_most": {"powr": 1}}, '^sum_at_most: .*did you mean "power"'),
        ({"sum_at_most": {"jan": 1}}, 'number_column="jan"'),
        ({"sum_at_most": {"side": 1}}, "^sum_at_most: .*line 2"),
        ({"sum_at_least": {"power": "much"}}, '^sum_at_least: "much"'),
        ({"sum_at_least": "power"}, "^sum_at_least: give a column"),
        ({"needs": ["A", "B", "C", "D"]}, "^needs: give a site"),
        ({"needs": {"A": "Z"}}, '^needs: .*"Z"'),
        ({"linear": {"A": 1}}, "^linear: give a Linear"),
        ({"linear": sd.Linear("x", {"Z": 1}, "<=", 0)}, '^linear: .*"Z"'),
        ({"linear": sd.Linear("x", {"A": 1}, "<", 0)}, '^linear: "<"'),
        ({"linear": sd.Linear("x", {"A": np.nan}, "<=", 0)}, "^linear: "),
        ({"check": "A"}, "^check: give a function"),
        ({"check": lambda _: sd.Linear("x", {"A": 1}, "<=", 1)}, "does not break"),
        ({"previous": ["A"]}, "^previous: "),
    ],
)
def test_a_bad_rule_is_named(options, message):
    with pytest.raises(sd.InputError, match=message):
        sd.solve(TABLE, 0.98, **options)
