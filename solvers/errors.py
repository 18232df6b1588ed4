"""What the solvers raise. Every error survives pickling, so it can leave a worker process."""


class SolverError(Exception):
    """The base of all errors that a caller can cause."""


class ProblemError(SolverError):
    """A problem is malformed. `field` is the path of the fault, such as `incidents[3].severity`."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class UnknownMethod(SolverError):
    """This kind of problem has no method of that name."""


class Unsupported(SolverError):
    """The problem has a hard field that the method cannot honour."""


class TooLarge(SolverError):
    """The method's model would not fit in memory or time."""


class InvalidPlan(SolverError):
    """Routes break a hard rule of their problem."""
