import csv
from functools import partial
from xml.etree import ElementTree

import numpy as np
import pytest
from typer.testing import CliRunner

import solvers
from app.cli import cli
from app.commands.bench import SuiteName
from app.core.errors import Invalid
from solvers.bench import comparisons, families, proofs, quality, ratios, report
from solvers.bench.suite import Options, Result, Trial, measure

SMALL = [
    partial(families.wex, incidents=6, units=4),
    partial(families.schryen, incidents=5, units=4, distribution=2, collaborative=True),
    partial(families.rauchecker, incidents=5, units=3, offer_chance=0.4, travel_intensity=4.25),
    partial(families.talarico, patients=6, fleet_share=0.25),
]


@pytest.mark.parametrize("recipe", SMALL)
def test_everything_in_a_generated_problem_can_be_served(recipe):
    for seed in range(10):
        problem = solvers.parse(recipe(np.random.default_rng(seed)))
        assert solvers.solve(problem, "greedy").unserved == []


@pytest.mark.parametrize(("intensity", "mean_travel"), [(1, 5.1), (4.25, 19.9)])
def test_rauchecker_problems_have_the_means_that_the_paper_states(intensity, mean_travel):
    problem = families.rauchecker(np.random.default_rng(0), 400, 60, 0.4, intensity)
    travel = np.mean([profile["matrix"] for profile in problem["travel"].values()])
    needs = np.mean([len(incident["requires"]) for incident in problem["incidents"]])
    offers = np.mean([len(unit["capabilities"]) for unit in problem["units"]])
    assert (travel, needs, offers) == pytest.approx((mean_travel, 1.92, 3.25), rel=0.1)


def test_a_problem_depends_on_its_number_and_the_seed_alone():
    def objectives(seed, instances):
        trials = [Trial("wex", number, SMALL[0], "greedy", 1) for number in instances]
        return [result.objective for result in measure(trials, Options(seed=seed), repr)]

    first, second = objectives(0, [0, 1])
    assert objectives(0, [1]) == [second]
    assert first not in (second, *objectives(1, [0]))


def test_gaps_are_to_the_best_plan_for_the_same_problem():
    runs = [(0, "greedy", 150), (0, "auto", 100), (1, "greedy", 11), (1, "auto", 10)]
    results = [Result("f", n, method, 1, cost, None, cost == 10, 0.5) for n, method, cost in runs]
    assert quality.RESCUE.table(results).rows == [
        ["greedy", "30.00", "50.00", "0/2", "0.500"],
        ["auto", "0.00", "0.00", "1/2", "0.500"],
    ]


def test_ratios_stand_beside_the_published_ones():
    cost = {"auto": 100, "greedy": 150, "sched": 110}
    results = [
        Result(t.family, t.instance, t.method, 1, cost[t.method], None, t.instance == 0, 0.1)
        for t in ratios.SCHRYEN.trials(Options(instances=2))
    ]
    last = ratios.SCHRYEN.table(results).rows[-1]
    assert last == ["40/40", "1.50 (2.37)", "1.10 (1.03)", "1.50 (1.55)", "1.10 (1.04)", "2/4"]


def test_a_comparison_divides_our_figures_and_the_papers_by_the_same_method():
    suite = comparisons.TALARICO
    results = [
        Result(t.family, t.instance, t.method, 1, 200 if t.method == "lns" else 300, None, False, 1)
        for t in suite.trials(Options())
    ]
    rows = {method: cells for method, *cells in suite.table(results).rows}
    assert rows["mip3"] == ["1.50 (1.00)", "1.50 (1.36)", "- (2.03)"]
    assert rows["insertion"] == ["1.50"] * 3


def test_a_plan_without_a_bound_counts_as_wholly_unproven():
    trials = proofs.LARGE.trials(Options(instances=1))
    results = [
        Result(trial.family, 0, "auto", 5, 100, bound, bound == 100, seconds)
        for trial, bound, seconds in zip(trials, (100, 94, None), (1, 2, 6), strict=True)
    ]
    last = ["All", "1/3", "35.33 %", "100.00 %", "2.00 s", "6.00 s"]
    assert proofs.LARGE.table(results).rows[-1] == last


@pytest.mark.parametrize("suite", report.SUITES.values(), ids=report.SUITES)
def test_every_suite_names_methods_that_fit_its_problems(suite):
    first, *_ = trials = list(suite.trials(Options(instances=1)))
    problem = solvers.parse(first.recipe(np.random.default_rng(0)))
    assert {trial.method for trial in trials} <= set(solvers.methods(problem.kind))
    assert solvers.solve(problem, "greedy").unserved == []


def test_the_routing_library_improves_on_its_start_and_does_not_beat_the_proof():
    pytest.importorskip("ortools")
    recipe, methods = partial(families.wex, incidents=12, units=4), ("exact", "or-routing", "sched")
    trials = [Trial("small", 1, recipe, method, 2) for method in methods]
    proven, theirs, start = measure(trials, Options(threads=1), repr)
    assert proven.optimal
    assert proven.objective - 1e-6 <= theirs.objective < start.objective


def test_the_command_writes_results_tables_and_a_plot(tmp_path):
    options = ["--out", str(tmp_path), "--instances", "1", "--time-limit", "0.02"]
    run = CliRunner().invoke(cli, ["bench", "rescue", "ambulance", *options])
    assert run.exit_code == 0, run.output
    assert "runs" in run.stderr
    with (tmp_path / "results.csv").open(newline="") as file:
        methods = {row["method"] for row in csv.DictReader(file)}
    assert {"auto", "exact", "lns"} < methods
    labels = {node.text for node in ElementTree.parse(tmp_path / "quality.svg").iter()}
    tables = (tmp_path / "tables.md").read_text()
    assert all(method in labels and f"| {method} |" in tables for method in methods)
    assert list(SuiteName) == list(report.SUITES)


def test_a_folder_that_cannot_be_written_is_refused_before_any_run(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(Invalid, match="cannot write"):
        CliRunner().invoke(cli, ["bench", "--out", str(tmp_path / "file")], catch_exceptions=False)


@pytest.mark.parametrize("recipe", SMALL)
def test_cp_sat_proves_the_same_optimum_as_auto(recipe):
    pytest.importorskip("ortools")
    trials = [Trial("small", 0, recipe, method, 60) for method in ("auto", "cp-sat")]
    ours, theirs = measure(trials, Options(threads=1), repr)
    assert (ours.optimal, theirs.optimal) == (True, True)
    assert theirs.objective == pytest.approx(ours.objective, rel=1e-3)
