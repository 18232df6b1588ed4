"""The `solve` and `methods` commands, and the kernel cache."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock
from typer.testing import CliRunner

import solvers
from app.cli import cli
from solvers import cache, compiling
from solvers.parts import PARTS, Part
from tests.solvers.rescue.cases import line

ROOT = Path(__file__).parents[2]


def turnout(*arguments):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments])


def python(code, **environment):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode().strip()


def test_a_line_for_each_file_in_any_unicode_encoding(tmp_path):
    encodings = ["utf-8", "utf-8-sig", "utf-16"]
    for encoding in encodings:
        document = line([{"location": 2}], [{}], name=f"Zürich {encoding}")
        (tmp_path / encoding).write_text(json.dumps(document, ensure_ascii=False), encoding)
    result = turnout("solve", *(tmp_path / name for name in encodings), "--method", "greedy")
    solutions = [json.loads(text) for text in result.stdout.splitlines()]
    assert [each["name"] for each in solutions] == [f"Zürich {name}" for name in encodings]
    assert solutions[0]["routes"] == {"u0": ["i0"]}


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (None, [], "cannot be read"),
        (b"", [], "empty"),
        (b'{"problem":\n oops}', [], "line 2"),
        (b'{"name": "Z\xfcrich"}', [], "UTF-8"),
        (b'{"units": [], "units": []}', [], "twice"),
        (b"[]", [], "must be an object"),
        (line([{"location": 1, "severity": "high"}], []), [], "incidents[0].severity (id 'i0')"),
        (line([], []), ["--method", "gredy"], "did you mean 'greedy'"),
        (line([], []), ["--method", "greedy", "--time-limit", "inf"], "time_limit"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(tmp_path, content, options, cause):
    path = tmp_path / "monday.json"
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    result = turnout("solve", path, *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "monday.json" in result.stderr
    assert cause in result.stderr


def test_methods_lists_every_name():
    listed = turnout("methods").stdout.split()
    assert {"rescue:", "ambulance:", "grasp:sched7+3nmu", *solvers.methods("rescue")} <= set(listed)


def test_the_documented_example_has_the_documented_solution():
    page = (ROOT / "docs" / "problem-format.md").read_text("utf-8")
    blocks = [json.loads(block) for block in re.findall(r"```json\n(.*?)```", page, re.DOTALL)]
    problem = next(block for block in blocks if block.get("problem") == "rescue")
    solution = solvers.solve(solvers.parse(problem), time_limit=60).to_dict()
    assert {**solution, "seconds": 0.01} in blocks


def test_quick_plans_need_neither_numba_nor_the_cache(tmp_path):
    code = f"""
import sys, solvers
problem = solvers.parse({line([{"location": 1}], [{}])})
solvers.quick_plan(problem), solvers.solve(problem, "greedy")
print({{"numba", "scipy", "highspy"}} & set(sys.modules), solvers.is_compiled())"""
    assert python(code, TURNOUT_CACHE_DIR=str(tmp_path)) == "set() False"


def test_an_unwritable_cache_falls_back_to_a_temporary_folder(tmp_path):
    (tmp_path / "file").touch()
    code = "from solvers.cache import kernel_folder as at; print(at('rescue').is_dir())"
    assert python(code, TURNOUT_CACHE_DIR=str(tmp_path / "file")) == "True"


def test_a_second_process_loads_the_kernels_and_compiles_nothing():
    solvers.solve(solvers.parse(line([], [])))
    code = """
from solvers.compiling import prepare
from solvers.rescue.kernels.anneal import anneal
prepare("rescue", "auto", report=print)
print(len(anneal.stats.cache_hits), len(anneal.stats.cache_misses))"""
    assert python(code) == "1 0"


@pytest.mark.parametrize(
    ("changed", "renewed"),
    [
        ("rescue/kernels/gaps.py", {"rescue"}),  # a helper, which Numba's own cache overlooks
        ("rescue/kernels/layout.py", {"rescue"}),
        ("ambulance/kernels/cost.py", {"ambulance"}),
        ("rng.py", {"rescue", "ambulance"}),
        ("rescue/parsing.py", set()),
    ],
)
def test_a_changed_kernel_is_compiled_again(tmp_path, monkeypatch, changed, renewed):
    monkeypatch.setattr(cache, "SOURCES", shutil.copytree(cache.SOURCES, tmp_path / "solvers"))
    monkeypatch.setenv("TURNOUT_CACHE_DIR", str(tmp_path))
    folder_of = cache.kernel_folder.__wrapped__
    for kind in solvers.KINDS:
        (folder_of(kind) / "ready").touch()
    with (cache.SOURCES / changed).open("a") as source:
        source.write("LIMIT = 2\n")
    assert {kind for kind in solvers.KINDS if not any(folder_of(kind).iterdir())} == renewed


def test_a_cache_from_another_processor_counts_as_empty():
    solvers.warm_up()
    code = "import solvers; print(solvers.is_compiled())"
    assert python(code) == "True"
    another = "from llvmlite import binding; binding.get_host_cpu_name = lambda: 'another'"
    assert python(f"{another}; {code}") == "False"


def test_the_parts_hold_every_kernel_that_a_method_runs():
    solvers.warm_up()
    code = """
import gc, solvers
from solvers.jit import Kernel
from solvers.parts import PARTS
def loaded():
    kernels = [each for each in gc.get_objects() if type(each) is Kernel]
    return {(each.py_func, *each.signatures) for each in kernels if each.stats.cache_path}
for part in PARTS:
    part.compile()
by_parts = {each for each in loaded() if each[1:]}
solvers.warm_up()
print(len(by_parts) > 8, loaded() == by_parts)"""
    assert python(code) == "True True"


def test_processes_share_the_parts_and_begin_with_the_live_searches(tmp_path, monkeypatch):
    monkeypatch.setattr(compiling, "kernel_folder", lambda package: tmp_path / package)
    compiled = []
    monkeypatch.setattr(Part, "compile", lambda part: compiled.append(part))
    with FileLock(tmp_path / "ambulance" / "search.lock"):
        compiling.compile_share(0, repr, lambda: compiled.append("gives way"))
    assert compiled == [("response", "search"), "gives way", *PARTS[2:]]
    assert compiling.is_compiled_for("response", "auto")
    assert not (compiling.is_compiled_for("ambulance", "auto") or solvers.is_compiled())


def test_a_search_in_rounds_runs_only_the_kernels_of_the_searches():
    solvers.warm_up()
    code = """
import gc, solvers
from solvers.ambulance.methods import tiny_problem
from solvers.jit import Kernel
from solvers.parts import Part
from tests.solvers.rescue.cases import plain
def loaded():
    return sum(len(each.signatures) for each in gc.get_objects() if type(each) is Kernel)
rescue = [solvers.parse(plain(1, 40, 6) | {"objective": it}) for it in ("visits", "response")]
for problem in [*rescue, tiny_problem()]:
    Part(problem.package, "search").compile()
    before = loaded()
    solvers.solve(problem, rounds=500)
    print(before > 0, loaded() - before)"""
    assert python(code).splitlines() == ["True 0"] * 3


def test_a_process_that_waits_for_another_to_compile_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(compiling, "kernel_folder", lambda _: tmp_path)
    other, news = FileLock(tmp_path / "published.lock"), []

    def finish_elsewhere(text):
        news.append(text)
        (tmp_path / "published.ready").touch()
        other.release()

    other.acquire()
    compiling.prepare("rescue", "monte-carlo", finish_elsewhere)
    assert news == ["Waiting for the rescue solvers, which another process is compiling."]
