"""What the simulated world does next. It is worked out in a read, and played in a write."""

from dataclasses import dataclass
from datetime import datetime

from app.closures.service import terrain_of
from app.dispatch.models import Status
from app.exercise import crews, cues, recalls, wards
from app.exercise.models import Exercise
from app.exercise.people import staffed
from app.exercise.truth import Known
from app.maps.service import travel_for
from app.operations.context import OperationContext


@dataclass(frozen=True)
class NextEvents:
    next_cue_at: datetime | None
    recalled: list[recalls.RecallPosition]
    reports: list[crews.Report]
    discharges: list[wards.Discharge]

    @classmethod
    def of(
        cls, ctx: OperationContext, exercise: Exercise, known: Known | None = None
    ) -> "NextEvents":
        real, travel = staffed(ctx), travel_for(terrain_of(ctx))
        return cls(
            cues.next_cue_at(ctx),
            recalls.unreported_positions(ctx, travel, real.unit_ids),
            crews.coming_reports(ctx, exercise, travel, real.unit_ids, known),
            wards.coming_discharges(ctx, real.hospital_ids),
        )

    @property
    def next_news_at(self) -> datetime | None:
        """When a dispatcher next has something to decide: a call, a free unit or a free bed."""
        times = [each.at for each in self.reports if each.status == Status.DONE]
        times += [each.at for each in self.discharges]
        return min(filter(None, [self.next_cue_at, *times]), default=None)

    def play(self, ctx: OperationContext) -> None:
        """Do what is due. Playing it again, here or in another process, does nothing more."""
        if self.next_cue_at and self.next_cue_at <= ctx.now:
            cues.play_due(ctx)
        for position in self.recalled:
            recalls.report_position(ctx, position)
        for report in self.reports:
            if report.at <= ctx.now:
                crews.send(ctx, report)
        for discharge in self.discharges:
            if discharge.at <= ctx.now:
                wards.make_room(ctx, discharge)
