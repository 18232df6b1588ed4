"""Remarks on a plan."""

from typing import Self


class Note(str):
    """A sentence, with a `code` and `parameters` for programs, which never read the wording."""

    __slots__ = ("code", "parameters", "template")
    code: str
    template: str
    parameters: dict[str, str | int]

    def __new__(cls, code: str, template: str, **parameters: str | int) -> Self:
        note = super().__new__(cls, template.format(**parameters))
        note.code, note.template, note.parameters = code, template, parameters
        return note

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, str | int]]:
        return (self.code, self.template), self.parameters

    def naming(self, **names: str) -> str:
        """The sentence with these words in place of some parameters, such as names for ids."""
        return self.template.format(**self.parameters | names)


NO_TIME_TO_SEARCH = Note("no_search", "The problem is too large to search within the time limit.")


def pin_dropped(stop: str, vehicle: str) -> Note:
    template = "The pin of {stop} to {vehicle} is dropped: there is no road."
    return Note("pin_dropped", template, stop=stop, vehicle=vehicle)


def not_steered(method: str, field: str, *, is_scored: bool = False) -> Note:
    ending = "; lateness still counts in the objective." if is_scored else "."
    template = "{method} does not steer by {field}" + ending
    return Note("not_steered", template, method=method, field=field)
