from typing import Literal, NamedTuple


class Finding(NamedTuple):
    # A warning is something that works, but less well than it could.
    state: Literal["well", "warning", "fault"]
    detail: str
    # What to do about it.
    advice: str = ""
