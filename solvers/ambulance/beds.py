"""Hands out beds so that no choice takes the last suitable one from a more urgent patient."""

from collections.abc import Iterable, Mapping

import numpy as np

from solvers.ambulance.network import Network
from solvers.ambulance.problem import NONE
from solvers.arrays import Bools, Ints


class Beds:
    """Holds a bed for each entitled patient until it takes one. Held beds move to make room.

    The sets of patients who can all have beds form a matroid, so granting them greedily, most
    urgent first, serves as many as possible of every class.
    """

    def __init__(self, network: Network, wishes: Mapping[int, int] | None = None) -> None:
        """`wishes` are hospitals from an earlier plan; they are kept where urgency allows."""
        self._network = network
        wishes = wishes or {}
        waiting = np.flatnonzero(network.usable.any(axis=1)).tolist()
        self._hold_all(sorted(waiting, key=lambda p: (-network.stake[p], p not in wishes)), {})
        if wishes:
            self._hold_all(sorted(self.held, key=lambda p: p not in wishes), wishes)

    def options(self, patient: int) -> Bools:
        """The hospitals to which a patient may go now."""
        usable: Bools = self._network.usable[patient]
        held = self.held.get(patient, NONE)
        if held == NONE and self._network.problem.overflow:
            with_room = usable & (self._steps_to_room(NONE) >= 0)
            return with_room if with_room.any() else usable
        return usable & (self._steps_to_room(held) >= 0)

    def take(self, patient: int, hospital: int) -> None:
        """Send a patient to a hospital. It takes a bed there if one can be had."""
        self.release(patient)
        if self._make_room(hospital):
            self._free[hospital] -= 1

    def release(self, patient: int) -> None:
        if patient in self.held:
            self._book(patient, self.held.pop(patient), -1)

    def _hold_all(self, patients: Iterable[int], wishes: Mapping[int, int]) -> None:
        usable, capacity = self._network.usable, self._network.problem.hospitals.capacity
        self.held: dict[int, int] = {}
        self._free = capacity.copy()
        self._movable = np.zeros((len(capacity), len(capacity)), np.int64)
        unwished = []
        for patient in patients:
            wish = wishes.get(patient, NONE)
            if wish != NONE and usable[patient, wish] and self._free[wish]:
                self._hold(patient, wish)
            else:
                unwished.append(patient)
        for patient in unwished:
            self._hold_anywhere(patient)

    def _hold_anywhere(self, patient: int) -> None:
        network = self._network
        options = network.usable[patient] & (self._free > 0)
        if not options.any():
            options = network.usable[patient] & (self._steps_to_room(NONE) >= 0)
        candidates = np.flatnonzero(options)
        if len(candidates):
            rides = network.times[0, network.site[patient], network.clinic[candidates]]
            hospital = int(candidates[rides.argmin()])
            self._make_room(hospital)
            self._hold(patient, hospital)

    def _hold(self, patient: int, hospital: int) -> None:
        self.held[patient] = hospital
        self._book(patient, hospital, 1)

    def _book(self, patient: int, hospital: int, beds: int) -> None:
        self._free[hospital] -= beds
        self._movable[hospital] += beds * self._network.usable[patient]

    def _steps_to_room(self, vacated: int) -> Ints:
        """How many held beds must move to free one at each hospital; -1 if no moves do."""
        frontier = self._free > 0
        if vacated != NONE:
            frontier[vacated] = True
        steps, step = np.where(frontier, 0, -1), 0
        while frontier.any():
            step += 1
            frontier = self._movable[:, frontier].any(axis=1) & (steps < 0)
            steps[frontier] = step
        return steps

    def _make_room(self, hospital: int) -> bool:
        if self._free[hospital] > 0:
            return True
        steps = self._steps_to_room(NONE)
        if steps[hospital] < 0:
            return False
        while steps[hospital]:
            onward = int(np.argmax((self._movable[hospital] > 0) & (steps == steps[hospital] - 1)))
            usable = self._network.usable[:, onward]
            mover = next(p for p, at in reversed(self.held.items()) if at == hospital and usable[p])
            self.release(mover)
            self._hold(mover, onward)
            hospital = onward
        return True
