"""The compiled code in parts that can be compiled side by side, in the order of live need."""

from importlib import import_module
from typing import NamedTuple

from solvers.kinds import package_of


class Part(NamedTuple):
    package: str
    name: str

    def compile(self) -> None:
        """Run its kernels on a tiny problem, by `compile_NAME` of the package's `compiling`."""
        getattr(import_module(f"solvers.{self.package}.compiling"), f"compile_{self.name}")()


LIVE_PARTS = (Part("response", "search"), Part("ambulance", "search"))
PARTS = (
    *LIVE_PARTS,
    Part("response", "rotation"),
    Part("ambulance", "proof"),
    Part("rescue", "search"),
    Part("rescue", "proof"),
    Part("rescue", "published"),
    Part("ambulance", "published"),
)


def parts_for(package: str, method: str) -> list[Part]:
    """What a method runs."""
    # Under `response`, every method but `auto` runs that of `rescue` for its plan or its bound.
    borrowed = parts_for("rescue", method) if package == "response" and method != "auto" else []
    if not package_of(package).needs_kernels(method):
        return borrowed
    names = {"published", "search"} if package == "ambulance" else {"published"}
    if method in ("auto", "exact", "first-integer"):
        names = {"search", "rotation", "proof"}
    return [part for part in PARTS if part.package == package and part.name in names] + borrowed
