"""An ES module and all that it imports, as one script.

The board has over sixty modules, and a request for each was a third of the work of opening it.
Only plain forms of import and export are understood, and any other is an error.
"""

import re
from pathlib import Path

IMPORT = re.compile(r'^import (?:(\{\s*\w+(?:,\s*\w+)*,?\s*\}) from )?"(\.[^"]+)";$', re.MULTILINE)
LATER_IMPORT = re.compile(r'\bimport\("(\.[^"]+)"\)')
# Not `let`: importers get a copy, and would miss a new value.
EXPORT = re.compile(
    r"^export (?=(?:async function|function|class|const) (?:(\w+)|\{([\w, ]+)\}))", re.MULTILINE
)
EXPORT_LIST = re.compile(r"^export \{([\w, ]+)\};$", re.MULTILINE)
NOT_UNDERSTOOD = re.compile(r"^(?:import|export)\b.*|\bimport(?:\(|\.meta).*", re.MULTILINE)


def joined(entry: Path) -> str:
    """The modules run in the same order as in a browser, each in a scope of its own."""
    variables: dict[Path, str] = {}
    scopes: list[str] = []

    def include(path: Path, importers: tuple[Path, ...]) -> str:
        if path in importers:
            raise ValueError(f"{path} is imported in a circle")
        if path in variables:
            return variables[path]

        def variable_of(address: str) -> str:
            return include((path.parent / address).resolve(), (*importers, path))

        def take(line: re.Match[str]) -> str:
            variable = variable_of(line[2])
            return f"const {line[1]} = {variable};" if line[1] else ""

        source = IMPORT.sub(take, path.read_text("utf-8"))
        source = LATER_IMPORT.sub(lambda call: f"Promise.resolve({variable_of(call[1])})", source)
        variables[path] = f"$module{len(variables)}"
        heading = f"// ---- {path.parent.name}/{path.name}"
        scopes.append(
            f"{heading}\nconst {variables[path]} = (() => {{\n{_body(path, source)}}})();"
        )
        return variables[path]

    include(entry.resolve(), ())
    return "\n".join(scopes)


def _body(path: Path, source: str) -> str:
    """Returns what it exported."""
    names = [one or several for one, several in EXPORT.findall(source)]
    names += EXPORT_LIST.findall(source)
    source = EXPORT_LIST.sub("", EXPORT.sub("", source))
    if line := NOT_UNDERSTOOD.search(source):
        raise ValueError(f"{path} cannot be joined with other modules: {line[0]}")
    return f"{source}\nreturn {{ {', '.join(names)} }};\n"
