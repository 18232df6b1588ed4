"""Lists what programs can depend on: functions, classes, arguments, flags and routes.

Run in a release's checkout, it prints the file that tests/running/test_interface.py compares with.
"""

import inspect
import json
import pkgutil
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import typer

import app
import solvers
from app.cli import cli
from app.core.database import Database
from app.core.settings import Settings
from app.main import create_app


def arguments_of(function):
    """`[name, can be given by position, is required]` for each, or None if Python cannot tell."""
    try:
        parameters = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [it.name, it.kind <= it.POSITIONAL_OR_KEYWORD, it.default is it.empty]
        for it in parameters
        if it.kind not in (it.VAR_POSITIONAL, it.VAR_KEYWORD)
    ]


def public_names(module):
    """Helpers that only compiled code can call are left out."""
    for name, value in vars(module).items():
        is_ours = callable(value) and getattr(value, "__module__", None) == module.__name__
        is_compiled_only = getattr(value, "targetoptions", {}).get("no_cpython_wrapper")
        if not is_ours or name.startswith("_") or is_compiled_only:
            continue
        yield name, arguments_of(value)
        for member in vars(value) if inspect.isclass(value) else ():
            if not member.startswith(("_", "model_")):
                method = getattr(value, member, None)
                yield (
                    f"{name}.{member}",
                    arguments_of(method) if inspect.isroutine(method) else None,
                )


def modules():
    for package in (app, solvers):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if ".cpsat" not in found.name:  # needs the optional OR-Tools
                yield import_module(found.name)


def flags(command=None, path="turnout"):
    command = command or typer.main.get_command(cli)
    yield path
    for option in command.params:
        yield from (f"{path} {flag}" for flag in (*option.opts, *option.secondary_opts))
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags(inner, f"{path} {name}")


def routes(application):
    from fastapi.routing import iter_route_contexts

    for route in iter_route_contexts(application.routes):
        for method in route.methods or ():
            yield f"{method} {route.path}"
    for path, methods in application.openapi()["paths"].items():
        for method, details in methods.items():
            for parameter in details.get("parameters", ()):
                yield f"{method.upper()} {path} {parameter['name']}"


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        application = create_app(Database.open(Settings(data_dir=Path(folder))))
        interface = {
            "python": {module.__name__: dict(public_names(module)) for module in modules()},
            "flags": sorted(flags()),
            "routes": sorted(routes(application)),
        }
    print(json.dumps(interface))
