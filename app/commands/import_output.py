"""The report of `import`, for a terminal."""

import sys
from io import TextIOWrapper
from pathlib import Path

from app.commands.import_flags import as_flags
from app.exchange.importing.preview import MAPPABLE
from app.exchange.importing.schemas import ImportReport
from app.exchange.reading.notices import Notice

SHOWN_ERRORS = 20


def print_report(file: Path, report: ImportReport, dry_run: bool) -> None:
    """The outcome goes to standard output, and whatever needs attention to standard error."""
    if isinstance(sys.stdout, TextIOWrapper):
        # The import is saved by now, so a header that the terminal cannot show must not fail it.
        sys.stdout.reconfigure(errors="backslashreplace")
    if report.columns:
        print("Columns:", ", ".join(f"{name}={header}" for name, header in report.columns.items()))
    for notice in report.notices:
        _print_notice(file, notice)
    for match in report.matches:
        print(match)
    skipped = report.ready
    for error in report.errors if skipped else report.errors[:SHOWN_ERRORS]:
        _complain(f"{'Skipped' if skipped else 'Error'}: {file}: {error}")
    if report.ready:
        print(report.summary + (" This was a dry run: nothing was changed." if dry_run else ""))
    elif report.bad:
        errors = f"{report.bad:,} of {report.rows:,} rows have errors"
        _complain(f"Nothing was imported: {errors}. {_remedies(report)}")
    else:
        _complain("Nothing was imported.")


def _remedies(report: ImportReport) -> str:
    """Only those that can help with these errors."""
    remedies = ["Correct them"]
    if any(error.field in MAPPABLE for error in report.errors):
        remedies.append("translate values with --map FIELD:TEXT=VALUE")
    if report.bad + report.filtered < report.rows:
        remedies.append("add --skip-bad-rows to import the other rows")
    return ", or ".join(remedies) + "."


def _print_notice(file: Path, notice: Notice) -> None:
    if notice.level == "note":
        print(f"Note: {notice.message}")
        for choice in notice.choices:
            print(f"  {choice.label}: {as_flags(choice.options)}")
        return
    heading = f"Error: {file}" if notice.level == "question" else "Warning"
    _complain(f"{heading}: {notice.message}")
    for choice in notice.choices:
        _complain(f"  {choice.label}: {as_flags(choice.options)}")


def _complain(line: str) -> None:
    sys.stdout.flush()
    print(line, file=sys.stderr)
