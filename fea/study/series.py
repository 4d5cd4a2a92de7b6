"""A problem solved on one mesh after another, and the outcome that they add up to."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np

from fea.case.problem import Problem
from fea.measure.accuracy import quality
from fea.measure.reading import check_place
from fea.mechanics.system import System
from fea.meshing.mesh import Geometry
from fea.study.cautions import Cautions, size_warnings
from fea.study.hands import by_hand, with_hints
from fea.study.observe import Observer
from fea.study.results import MeshRecord, Outcome
from fea.study.sizing import Wish, aimed
from fea.study.stage import analyse
from fea.study.track import Track

Progress = Callable[[str], None]


class Series:
    def __init__(
        self,
        problem: Problem,
        geometry: Geometry,
        command: Literal["verify", "solve", "converge"],
        progress: Progress | None,
    ) -> None:
        self.problem, self.geometry, self.command = problem, geometry, command
        size = float(np.linalg.norm(np.ptp(geometry.bounds, axis=0)))
        self.tracks = [
            Track(problem, check, check.measure, size) for check in problem.checks if check.measure
        ]
        self.meshes: list[MeshRecord] = []
        self.wishes: list[Wish] = []
        self._observer: Observer | None = None
        self._progress, self._clock = progress, time.perf_counter()

    @property
    def observer(self) -> Observer:
        """Of the last mesh."""
        assert self._observer is not None
        return self._observer

    @property
    def settled(self) -> bool:
        return bool(self.meshes) and all(track.settled for track in self.tracks)

    def say(self, doing: str) -> None:
        if self._progress:
            self._progress(f"mesh {len(self.meshes) + 1}: {doing}")

    def add(self, system: System, size: float) -> None:
        """Solve on the mesh of `system`, and follow every check there."""
        for track in self.tracks if not self.meshes else ():
            check_place(system.mesh, track.measure)
        self.say(f"solving {system.mesh.dofs:,} unknowns")
        # Let the last mesh's matrices go before the next are made.
        self._observer = None
        self._observer = observer = Observer(analyse(self.problem, system))
        self.say("measuring")
        self.wishes = []
        for track in self.tracks:
            if self.command == "solve" or track.singular_at:
                track.add(observer.glance(track.measure))
                continue
            seen, wish = observer.observe(track.measure)
            track.add(seen)
            if track.wants_refining:
                self.wishes.append(aimed(wish, track.aim))
        self.meshes.append(self._record(size))

    def _record(self, size: float) -> MeshRecord:
        static, shapes = self.observer.static, quality(self.observer.mesh)
        started, self._clock = self._clock, time.perf_counter()
        return MeshRecord(
            dofs=static.system.mesh.dofs,
            elements=len(shapes),
            seconds=self._clock - started,
            size=size,
            quality=float(shapes.min()),
            mean_quality=float(shapes.mean()),
            solver=static.system.solver_name,
            residual=static.residual,
        )

    def outcome(self, stopped: str = "", notes: tuple[str, ...] = ()) -> Outcome:
        """`stopped` says why there is no finer mesh, to any check that wanted one."""
        solution, cautions = self.observer.solution, Cautions(self.observer)
        measured = {
            track.check.name: track.unjudged(solution.notes)
            if self.command == "solve"
            else track.result(stopped, solution.notes)
            for track in self.tracks
        }
        results = [measured.get(check.name) or by_hand(check) for check in self.problem.checks]
        doubts = (
            [] if self.command == "solve" else [text for t in self.tracks for text in t.warnings(stopped)]
        )
        all_notes = (*notes, *self.geometry.notes, *solution.mesh.notes, *solution.notes)
        return Outcome(
            problem=self.problem,
            command=self.command,
            checks=with_hints(results, self.problem),
            geometry=self.geometry,
            meshes=tuple(self.meshes),
            solution=replace(solution, notes=()),
            notes=tuple(dict.fromkeys(all_notes)),
            warnings=(*self.problem.warnings, *size_warnings(self.geometry), *doubts, *cautions.warnings()),
            singular_spots=cautions.singular_spots(),
            trusted_peak=cautions.trusted_peak,
        )
