"""The `doctor` command."""

import typer

from app.commands.support import open_database, read_settings

MARKS = {"well": ("ok", "green"), "warning": ("note", "yellow"), "fault": ("FAULT", "red")}


def doctor() -> None:
    """Check each part of this installation, and say what to do. A fault gives exit status 1."""
    from app.doctor.report import examine

    findings = examine(read_settings(), open_database)
    width = max(map(len, findings))
    for part, (state, detail, advice) in findings.items():
        word, colour = MARKS[state]
        typer.echo(f"{typer.style(f'{word:5}', fg=colour, bold=True)}  {part:{width}}  {detail}")
        if advice:
            typer.echo(f"{'':{width + 9}}{advice}")
    if any(finding.state == "fault" for finding in findings.values()):
        raise typer.Exit(1)
