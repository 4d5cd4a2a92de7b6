"""A problem solved on one mesh after another, and the outcome that they add up to."""

import time
from dataclasses import replace

from fea.measure.endurance import rating
from fea.measure.reading import check_place
from fea.mechanics.analyses.analysis import prepare
from fea.mechanics.analyses.contact import Memory
from fea.mechanics.analyses.jointed import analyse
from fea.mechanics.system import System
from fea.meshing.mesh import Geometry, TetMesh
from fea.meshing.topology import quality
from fea.model.problem import Problem
from fea.model.structure import ElasticMaterial
from fea.runtime.progress import Progress, Step
from fea.study.adapt import sides
from fea.study.adapt.conclusion import Conclusion
from fea.study.adapt.track import Track
from fea.study.estimate.observation import RefinementIndicator
from fea.study.estimate.solved_mesh import SolvedMesh
from fea.study.options import USUAL_RUN, RunOptions
from fea.study.results import CheckResult, Command, MeshRecord, Outcome
from fea.study.verdict import fatigue
from fea.study.verdict.cautions import Cautions, model_warnings, size_warnings, volume_warnings, wall_warnings
from fea.study.verdict.hand_only import by_hand, with_hints
from fea.study.verdict.thickness_rating import rated


class Series:
    def __init__(
        self, problem: Problem, command: Command, progress: Progress, options: RunOptions = USUAL_RUN
    ) -> None:
        self.problem, self.command, self._options = problem, command, options
        self.tracks: list[Track] = []
        self.meshes: list[MeshRecord] = []
        self.indicators: list[RefinementIndicator] = []
        self._last: SolvedMesh | None = None
        self._rated: tuple[tuple[ElasticMaterial, ...], list[str]] | None = None
        self._memory = Memory()
        self._progress, self._clock = progress, time.perf_counter()

    @property
    def last(self) -> SolvedMesh:
        assert self._last is not None
        return self._last

    @property
    def settled(self) -> bool:
        return bool(self.meshes) and all(track.settled for track in self.tracks)

    def say(self, doing: str, unknowns: int = 0) -> None:
        self.announce(f"mesh {len(self.meshes) + 1}: {doing}", unknowns)

    def announce(self, doing: str, unknowns: int = 0) -> None:
        self._progress(Step(doing, unknowns))

    def solve_for_review(self, mesh: TetMesh, geometry: Geometry, size: float) -> SolvedMesh:
        """It joins the series only where that has no check to disturb."""
        if not self.tracks:
            self.add(self.prepare(mesh, geometry), size)
            return self.last
        self.announce(f"review: solving {mesh.dofs:,} unknowns", mesh.dofs)
        return SolvedMesh(analyse(self.problem, self.prepare(mesh, geometry), self._memory, with_modes=False))

    def prepare(self, mesh: TetMesh, geometry: Geometry) -> System:
        problem = replace(self.problem, materials=self._materials(mesh))
        return prepare(problem, mesh, geometry, reference=self._options.reference)

    def _materials(self, mesh: TetMesh) -> tuple[ElasticMaterial, ...]:
        """With their strengths at the part's thickness, which the first mesh settles."""
        self._rated = self._rated or rated(self.problem.materials, mesh)
        return self._rated[0]

    def add(self, system: System, size: float) -> None:
        """Solve on the mesh of `system`, and follow every check there."""
        for check in () if self.meshes else self.problem.checks:
            if check.measure:
                check_place(system.mesh, check.measure)
                self.tracks += [
                    Track(
                        self.problem,
                        each,
                        rating(each.measure, system.recovery.part),
                        self._options.accuracy_only,
                    )
                    for each in sides.checks_for(check)
                    if each.measure
                ]
        self._materials(system.mesh)
        self.say(f"solving {system.mesh.dofs:,} unknowns", system.mesh.dofs)
        # Let the last mesh's matrices go before the next are made.
        self._last = None
        self._last = SolvedMesh(analyse(self.problem, system, self._memory))
        self.say("measuring")
        estimate = self.command != "solve"
        self.indicators = [each for track in self.tracks for each in track.follow(self._last, estimate)]
        self.meshes.append(self._record(size))

    def _record(self, size: float) -> MeshRecord:
        shapes = quality(self.last.mesh.points, self.last.mesh.tets)
        started, self._clock = self._clock, time.perf_counter()
        return MeshRecord(
            dofs=self.last.mesh.dofs,
            elements=len(shapes),
            seconds=self._clock - started,
            size=size,
            quality=float(shapes.min()),
            mean_quality=float(shapes.mean()),
            solver=self.last.analysis.solver_name,
            residual=self.last.analysis.residual,
        )

    def outcome(self, stopped: str = "", notes: tuple[str, ...] = ()) -> Outcome:
        """`stopped` says why there is no finer mesh, to any check that wanted one."""
        analysis, judged = self.last.analysis, self.command != "solve"
        cautions = {name: Cautions(self.last.under(name)) for name in analysis.solution.states}
        measured: dict[str, CheckResult] = {}
        conclusions = [Conclusion(track, self.last) for track in self.tracks]
        for each in conclusions:
            result = each.result(stopped) if judged else each.unjudged()
            result = replace(result, by_load_case=each.in_each_load_case())
            measured[result.name] = (
                sides.merged(measured[result.name], result) if result.name in measured else result
            )
        results = [measured.get(check.name) or by_hand(check) for check in self.problem.checks]
        of_checks = [text for each in conclusions if judged for text in each.warnings(stopped)]
        all_notes = (
            *notes,
            *(self._rated[1] if self._rated else ()),
            *self.last.geometry.notes,
            *self.last.mesh.notes,
            *analysis.notes,
            *fatigue.notes(self.problem),
        )
        return Outcome(
            problem=self.problem,
            command=self.command,
            checks=with_hints(results, self.problem, self.last.mesh),
            geometry=self.last.geometry,
            meshes=tuple(self.meshes),
            solution=analysis.solution,
            notes=tuple(dict.fromkeys(all_notes)),
            warnings=(
                *self.problem.warnings,
                *size_warnings(self.last.geometry),
                *volume_warnings(self.last),
                *dict.fromkeys(of_checks),
                *(() if judged else wall_warnings(self.last.walls)),
                *model_warnings([cautions[name] for name in self.problem.judged_load_cases]),
            ),
            trusted={name: each.trusted_stress() for name, each in cautions.items()},
            reference=self._options.reference,
        )
