"""What the simulated world does next. It is worked out in a read, and played in a write."""

from dataclasses import dataclass
from datetime import datetime

from app.exercise import crews, cues, halts, wards
from app.exercise.models import Exercise
from app.exercise.people import staffed
from app.operations.context import OperationContext


@dataclass(frozen=True)
class Agenda:
    next_cue_at: datetime | None
    halts: list[halts.Halt]
    reports: list[crews.Report]
    discharges: list[wards.Discharge]

    @classmethod
    def of(cls, ctx: OperationContext, exercise: Exercise) -> "Agenda":
        real = staffed(ctx)
        return cls(
            cues.next_cue_at(ctx),
            halts.unreported_halts(ctx, real.unit_ids),
            crews.coming_reports(ctx, exercise, real.unit_ids),
            wards.coming_discharges(ctx, real.hospital_ids),
        )

    @property
    def next_at(self) -> datetime | None:
        times = [each.at for each in self.reports] + [each.at for each in self.discharges]
        return min(filter(None, [self.next_cue_at, *times]), default=None)

    def is_due(self, now: datetime) -> bool:
        return self.next_at is not None and self.next_at <= now

    def play(self, ctx: OperationContext) -> None:
        """Do what is due. Playing it again, here or in another process, does nothing more."""
        if self.next_cue_at and self.next_cue_at <= ctx.now:
            cues.play_due(ctx)
        for halt in self.halts:
            halts.report_halt(ctx, halt)
        for report in self.reports:
            if report.at <= ctx.now:
                crews.send(ctx, report)
        for discharge in self.discharges:
            if discharge.at <= ctx.now:
                wards.make_room(ctx, discharge)
