"""Keeps released imports working after a module has moved or a name has changed.

An old module path gives the very same module object as the new one. Our own code uses new paths.
"""

import sys
from collections.abc import Callable, Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import ModuleType
from typing import Any

# Old module: its path today.
_MODULES = {
    "app.closures.halts": "app.closures.interrupted_journeys",
    "app.exchange.importing.likeness": "app.exchange.importing.similarity",
    "app.exercise.agenda": "app.exercise.next_events",
    "app.exercise.halts": "app.exercise.recalls",
    "app.planning.advisers": "app.planning.questions.pools",
    "app.planning.agenda": "app.planning.store.backlog",
    "app.planning.ambulance": "app.planning.problem.ambulance",
    "app.planning.answers": "app.planning.search.answers",
    "app.planning.assembly": "app.planning.search.assembly",
    "app.planning.changes": "app.planning.search.changes",
    "app.planning.commitments": "app.planning.problem.commitments",
    "app.planning.drafts": "app.planning.search.drafts",
    "app.planning.ends": "app.planning.search.end_locations",
    "app.planning.glance": "app.planning.worker.short_search",
    "app.planning.jobs": "app.planning.worker.jobs",
    "app.planning.kernels": "app.planning.worker.kernels",
    "app.planning.models": "app.planning.store.models",
    "app.planning.plans": "app.planning.store.plans",
    "app.planning.pool": "app.planning.worker.solver_pool",
    "app.planning.posing": "app.planning.problem.posing",
    "app.planning.problems": "app.planning.search.problem_files",
    "app.planning.publishing": "app.planning.store.publishing",
    "app.planning.replan": "app.planning.worker.replan",
    "app.planning.rescue": "app.planning.problem.rescue",
    "app.planning.runner": "app.planning.worker.runner",
    "app.planning.situation": "app.planning.problem.situation",
    "app.planning.snapshot": "app.planning.problem.snapshot",
    "app.planning.timetable": "app.planning.search.timetable",
    "app.planning.turn": "app.planning.worker.turn",
    "app.planning.watch": "app.planning.worker.watch",
    "app.web.admissions": "app.web.auth_cache",
    "app.web.board.moment": "app.web.board.cache",
    "app.web.board.situation": "app.web.board.state",
    "app.web.board.studio": "app.web.board.render_process",
    "app.web.right_of_way": "app.web.write_gate",
}

# By a module's path today, its old names: each with its new name, or its full path if it left.
_NAMES = {
    "app.closures.interrupted_journeys": {"halt_recalled": "place_recalled_unit"},
    "app.exchange.importing.draft": {"Draft": "ImportDraft"},
    "app.exchange.importing.similarity": {
        "LIKENESS": "COMPARED_BY",
        "match_by_likeness": "match_by_similarity",
    },
    "app.exchange.printing.situation": {"Situation": "SituationReport"},
    "app.exchange.reading.limits": {
        "opened_archive": "app.exchange.reading.archives.opened_archive"
    },
    "app.exchange.reading.notices": {"counted": "app.core.wording.counted"},
    "app.exercise.next_events": {"Agenda": "NextEvents"},
    "app.exercise.recalls": {
        "Halt": "RecallPosition",
        "report_halt": "report_position",
        "unreported_halts": "unreported_positions",
    },
    "app.field.schemas": {"Visit": "CrewStop"},
    "app.geo.gazetteer": {
        name: f"app.geo.search.areas.{name}" for name in ("TOWNS", "LOCALITY_METRES", "CITY_METRES")
    },
    "app.geo.place_words": {
        name: f"app.geo.search.released.{name}"
        for name in (
            *("ABBREVIATIONS", "CLIPPED", "HOUSE_NUMBER", "INDOORS", "JOINERS"),
            *("house_number", "misfit", "readings", "street_of", "term"),
        )
    },
    "app.geo.places": {
        name: f"app.geo.search.entries.{name}" for name in ("SETTLEMENTS", "RANKS", "OTHER_RANK")
    },
    "app.planning.dispatching": {"IdleOrder": "DispatchIdle", "NextStopOrder": "DispatchNext"},
    "app.planning.problem.commitments": {"Crew": "CommittedUnit"},
    "app.planning.problem.situation": {"Orders": "TargetOverrides"},
    "app.planning.questions.pools": {"Advisers": "QuestionPools"},
    "app.planning.questions.wording": {"listed": "app.core.wording.listed"},
    "app.planning.search.drafts": {"Draft": "DraftPlan"},
    "app.planning.worker.replan": {"GLANCE_SECONDS": "SHORT_SEARCH_SECONDS"},
    "app.planning.worker.short_search": {"glanced": "search_briefly"},
    "app.web.auth_cache": {"Admissions": "AuthCache"},
    "app.web.board.attention": {
        name: f"app.web.board.concerns.{name}"
        for name in ("CONCERNS", "REASONS", "Concern", "Matter", "matters", "why_unserved")
    },
    "app.web.board.items": {"Crew": "UnitRoute", "Visit": "BoardStop"},
    "app.web.board.render_process": {"Studio": "RenderProcess"},
    "app.web.board.state": {"Situation": "BoardState"},
    "app.web.write_gate": {"RightOfWay": "WriteGate"},
    "app.planning.worker.solver_pool": {
        "Arguments": "app.core.pool.Arguments",
        "Pool": "SolverPool",
        "Result": "app.core.pool.Result",
        "WorkerLost": "app.core.pool.WorkerLost",
    },
}

# By a module's path today, its classes and functions: each old field or argument with its new name.
_ARGUMENTS = {
    "app.core.wording": {"counted": {"number": "count"}},
    "app.exercise.next_events": {"NextEvents": {"halts": "recalled"}},
    "app.exercise.recalls": {"report_position": {"halt": "position"}},
    "app.planning.problem.posing": {"precedence": {"orders": "overrides"}},
    "app.planning.problem.situation": {
        "OpenIncident": {"orders": "overrides"},
        "WaitingPatient": {"orders": "overrides"},
    },
    "app.web.runtime": {
        "Runtime": {
            "admissions": "auth_cache",
            "advisers": "question_pools",
            "right_of_way": "write_gate",
            "studio": "render_process",
        }
    },
}


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in _MODULES:
            return ModuleSpec(name, _AliasLoader())
        has_old_names = name in _NAMES or name in _ARGUMENTS
        if has_old_names and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _OldNamesLoader(name, spec.origin)
            return spec
        return None


class _AliasLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_MODULES[module.__name__])


class _OldNamesLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_look_up, module.__name__)
        for name, renamed in _ARGUMENTS.get(module.__name__, {}).items():
            owner = getattr(module, name)
            if isinstance(owner, type):
                _keep_old_fields(owner, renamed)
            else:
                setattr(module, name, _taking_old_arguments(owner, renamed))


def _keep_old_fields(owner: type, renamed: dict[str, str]) -> None:
    for old, new in renamed.items():
        setattr(owner, old, property(attrgetter(new)))
    for method in ("__new__", "_replace") if issubclass(owner, tuple) else ("__init__",):
        setattr(owner, method, _taking_old_arguments(getattr(owner, method), renamed))


def _taking_old_arguments(function: Callable[..., Any], renamed: dict[str, str]) -> Any:
    @wraps(function)
    def call(*arguments: object, **named: object) -> object:
        for old in renamed.keys() & named.keys():
            named[renamed[old]] = named.pop(old)
        return function(*arguments, **named)

    return call


def _look_up(module: str, name: str) -> object:
    if name not in _NAMES.get(module, {}):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    home, _, new_name = _NAMES[module][name].rpartition(".")
    return getattr(import_module(home or module), new_name)


def install() -> None:
    sys.meta_path.insert(0, _Finder())
