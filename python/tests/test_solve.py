import itertools
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import site_diversity as sd


def test_a_solution_has_the_figures_of_its_selection(states, table):
    solution = sd.solve(table, "95%", min_distance=500, min_clear=2)
    chosen = states.loc[solution.selected]
    assert solution.status == "optimal" and solution.stop_reason is None
    assert solution.objective == solution.lower_bound == chosen["cost"].sum()
    outage = chosen.loc[:, "jan":]
    fewer_than_two = outage.prod() * (1 + ((1 - outage) / outage).sum())
    np.testing.assert_allclose(solution.periods["outage"], fewer_than_two)
    assert list(solution.periods.index) == table.periods
    assert solution.verify() is True


@pytest.mark.parametrize("target", [0.999, 99.9, "99.9%", "0.999", [0.999] * 12, np.full(12, 99.9)])
def test_a_target_is_written_as_for_the_command(table, target):
    assert sd.solve(table, target).objective == 471


def test_targets_by_name_follow_the_periods(table):
    targets = dict(zip(table.periods[::-1], [0.999] + [0.9] * 11, strict=True))
    for given in (targets, pd.Series(targets)):
        assert sd.solve(table, given).periods["target"].to_dict() == targets


@pytest.mark.parametrize("caps", [{"state": 1}, (1, "state"), [(1, "state"), (9, "state=CA")]])
def test_caps_have_three_spellings(table, caps):
    assert sd.solve(table, "99.9%", at_most=caps).objective == 509


def test_a_problem_takes_further_rules(table):
    problem = sd.Problem(table, "99.9%", satellite="101W", min_elevation=40)
    assert problem.rules == ["satellite 101W at 40° or higher"]
    assert sd.solve(problem, min_distance=500).objective == 562


def test_an_infeasible_problem_is_a_result_with_its_conflict(table):
    solution = sd.solve(table, "99.9%", max_sites=4, at_most={"state": 3})
    assert (solution.status, solution.objective, solution.selected) == ("infeasible", None, [])
    assert solution.conflict == ["at most 4 sites in all"]
    assert solution.verify()


@pytest.mark.parametrize(
    ("limit", "reason"),
    [
        ({"node_limit": 5}, "node_limit"),
        ({"time_limit": 0.05, "threads": 2}, "time_limit"),
        ({"gap": "50%"}, "gap_limit"),
    ],
)
def test_a_limit_gives_a_result_whose_bound_is_proved(hard, limit, reason):
    solution = sd.solve(hard, **limit)
    assert (solution.status, solution.stop_reason) == ("feasible", reason)
    assert solution.lower_bound < solution.objective and solution.verify()


def test_methods(data):
    table = sd.read_table(data / "europe-13.csv")
    for method in ("default", "paper", "exhaustive"):
        solution = sd.solve(table, "99%", method=method)
        assert (solution.objective, solution.to_dict()["method"]) == (9, method)
    with pytest.raises(sd.CertificateError, match="no certificate"):
        sd.solve(table, "99%", method="greedy").verify()


def test_parts_change_the_tree_and_not_the_optimum(table):
    plain = sd.solve(table, "99.9%", method="paper", tree=True)
    assert plain.tree().count(" -> ") == plain.stats["nodes"] - 1
    for part in ({"branch": "strong"}, {"queue": "depth-first"}, {"heuristic": "none"}):
        solution = sd.solve(table, "99.9%", method="paper", tree=True, **part)
        assert solution.objective == 471 and solution.tree() != plain.tree()


def test_the_studies_agree_with_enumeration():
    outages = np.random.default_rng(3).uniform(0.1, 0.6, (7, 3)).round(2)
    table = sd.Table(outages)
    worst = {
        tuple(f"S{site + 1}" for site in sites): outages[list(sites)].prod(axis=0).max()
        for size in range(1, 8)
        for sites in itertools.combinations(range(7), size)
    }
    best = [min(worst[sites] for sites in worst if len(sites) == size) for size in range(1, 8)]
    size = 1 + next(at for at, outage in enumerate(best) if outage <= 0.03)
    optima = {sites for sites in worst if len(sites) == size and worst[sites] <= 0.03}
    assert len(optima) > 2

    frontier = sd.frontier(table, max_cost=5)
    np.testing.assert_allclose(frontier["outage"], best[:5])
    assert frontier.attrs["complete"] and frontier["proven"].all()
    assert set(map(tuple, sd.alternatives(table, 0.97)["selected"])) == optima
    few = sd.alternatives(table, 0.97, limit=2)
    assert (len(few), few.attrs["complete"]) == (2, False)
    widest = sd.solve(table, 0.97, best_margin=True)
    assert widest.periods["outage"].max() == pytest.approx(best[size - 1])
    bought = sd.solve(table, max_cost=4)
    assert bought.periods["outage"].max() == pytest.approx(best[3]) and bought.verify()

    importance = sd.importance(table, 0.97, site=widest.selected)
    assert list(importance.index) == widest.selected
    for site, row in importance.iterrows():
        rest = tuple(name for name in widest.selected if name != site)
        assert row["availability_if_failed"] == pytest.approx(1 - worst[rest])
        assert row["objective_without"] == min(
            len(s) for s in worst if site not in s and worst[s] <= 0.03
        )
    assert sd.importance(table, 1).columns.equals(importance.columns)


@pytest.mark.filterwarnings("ignore:.*correlation=:site_diversity.InputWarning")
def test_a_given_network_is_judged(states, table):
    florida = states.index[states["state"] == "FL"]
    evaluation = sd.evaluate(table, florida, "10%", at_most={"state": 1})
    assert evaluation.status == "infeasible" and "state=FL" in evaluation.broken_rules[0]
    np.testing.assert_allclose(evaluation.periods["outage"], states.loc[florida, "jan":].prod())
    assert sd.evaluate(table, florida[0]).periods["target"].isna().all()


def test_confidence_and_validation(cover):
    record = sd.Record(cover, 1, period="all")
    plain, cautious = sd.solve(record, "95%"), sd.solve(record, "95%", confidence="80%")
    assert plain.held_out is None and list(plain.years.index) == [2001, 2002, 2003]
    assert cautious.held_out.attrs["plain_objective"] == plain.objective <= cautious.objective
    assert (cautious.held_out["lower_bound"] >= 0.95).all()

    solution = sd.solve(sd.Record(cover, 1, period="all", validate_from="2003"), "95%")
    blocked = cover[solution.selected].all(axis=1)
    assert solution.periods.loc["all", "outage"] == pytest.approx(blocked[:"2002"].mean())
    assert solution.validation.loc["all", "outage"] == pytest.approx(blocked["2003":].mean())


def test_a_certificate_proves_only_its_own_problem(table, tmp_path):
    solution = sd.solve(table, "99.9%", min_distance=800)
    solution.certificate(tmp_path / "proof")
    assert sd.verify(table, tmp_path / "proof", "99.9%", min_distance=800)["objective"] == 934
    assert sd.verify(solution.problem, solution.certificate())["status"] == "optimal"
    with pytest.raises(sd.CertificateError):
        sd.verify(table, solution.certificate(), "99.9%")
    with pytest.raises(sd.InputError):
        sd.verify(solution.problem, solution.certificate()[:-20])
    with pytest.raises(sd.CertificateError, match="no certificate"):
        sd.solve(table, "99.9%", certificate=False).verify()


def test_a_solution_shows_and_writes_itself(table, tmp_path):
    solution = sd.solve(table, "99.9%")
    assert str(solution).startswith("Optimal: ") and "\n" not in repr(solution)
    assert (
        solution._repr_html_().startswith("<div") and solution.selected[0] in solution._repr_html_()
    )
    solution.report(tmp_path / "design.html", time_limit=0.2)
    assert "<svg" in (tmp_path / "design.html").read_text()
    features = [own["properties"] for own in json.loads(solution.geojson())["features"]]
    assert [own["name"] for own in features if own["selected"]] == solution.selected
    solution.veripb(tmp_path / "proof")
    assert "min:" in (tmp_path / "proof.opb").read_text()
    assert (tmp_path / "proof.pbp").read_text().startswith("pseudo-Boolean proof")
    with pytest.raises(FileNotFoundError, match="absent"):
        solution.geojson(tmp_path / "absent/sites.json")


def test_a_model_goes_out_and_comes_back(table, tmp_path):
    problem = sd.Problem(table, "99.9%")
    problem.export(tmp_path / "model.mps")
    problem.export(tmp_path / "model.lp")
    assert (tmp_path / "model.lp").read_text() == problem.export(to="lp") != problem.export()
    assert sd.solve(sd.read_mps(tmp_path / "model.mps")).objective == 471


def test_everything_pickles(table, cover):
    def again(value):
        return pickle.loads(pickle.dumps(value))

    sites = pd.DataFrame({"cost": range(1, 17), "side": list("ab") * 8}, index=cover.columns)
    record = sd.Record(cover, 1, sites=sites, period="all", validate_from="2003")
    for source, options in [
        (table, {"at_most": {"state": 1}, "satellite": "101W"}),
        (table, {"max_sites": 1}),
        (record, {"at_most": {"side": 2}}),
    ]:
        problem = sd.Problem(source, "95%", **options)
        assert again(problem).export() == sd.Problem(again(source), "95%", **options).export()
        solution = sd.solve(again(problem))
        copy = again(solution)
        assert (copy.to_json(), str(copy), copy.verify()) == (
            solution.to_json(),
            str(solution),
            True,
        )
    assert copy.validation is not None
    evaluation = sd.evaluate(record, "S1")
    assert again(evaluation).periods.equals(evaluation.periods)
    assert again(sd.InputError("cause", 3, 2)).line == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"availability": None}, "give the target"),
        ({"availability": 101}, "^availability: .*100%"),
        ({"availability": float("nan")}, "^availability: "),
        ({"availability": [0.9, 0.9]}, "^availability.* 2 .*12"),
        ({"availability": {"jan": 0.9}}, 'period "feb" has no target'),
        ({"require": "Miami"}, '^require: no site is named "Miami"; did you mean'),
        ({"at_most": {"stat": 1}}, '^at_most: .*did you mean "state"'),
        ({"at_least": {"state=XX": 1}}, '^at_least: .*"XX"'),
        ({"at_most": "state"}, "^at_most: give a column with its number"),
        ({"min_clear": -1}, '^min_clear: "-1"'),
        ({"min_clear": 0}, "^min_clear: the least"),
        ({"min_distance": [1, 2]}, "^min_distance: .*one value"),
        ({"min_elevation": 30}, "^min_elevation.*satellite"),
        ({"satellite": "east"}, '^satellite: .*"east"'),
        ({"time_limit": -1}, "^time_limit: "),
        ({"method": "best"}, "method.*paper"),
        ({"lp": "best"}, "LP.*revised"),
        ({"method": "greedy", "gap": 0.1}, "^gap does not apply"),
        ({"confidence": "80%"}, "confidence"),
        ({"max_cost": 500}, "max_cost.*availability"),
        ({"best_margin": True, "gap": 0.1}, "gap"),
        ({"progress": "yes"}, "^progress: "),
    ],
)
def test_a_bad_keyword_is_named(table, options, message):
    with pytest.raises(sd.InputError, match=message):
        sd.solve(table, **{"availability": 0.99, **options})


def test_a_misspelt_keyword_is_never_passed_over(data, states, table, cover):
    solution = sd.solve(table, 0.9)
    for call in [
        lambda **slip: sd.Table(states, **slip),
        lambda **slip: sd.read_table(data / "us-34.csv", **slip),
        lambda **slip: sd.Record(cover, 1, **slip),
        lambda **slip: sd.read_record(data / "synthetic-record.csv", 1, **slip),
        lambda **slip: sd.Problem(table, 0.9, **slip),
        lambda **slip: sd.solve(table, 0.9, **slip),
        lambda **slip: sd.evaluate(table, table.sites, **slip),
        lambda **slip: sd.verify(table, solution.certificate(), 0.9, **slip),
        lambda **slip: sd.frontier(table, **slip),
        lambda **slip: sd.alternatives(table, 0.9, **slip),
        lambda **slip: sd.importance(table, 0.9, **slip),
        solution.report,
    ]:
        with pytest.raises(TypeError, match="min_distnace"):
            call(min_distnace=1)
