"""Pictures of a state: stress, displacement, safety factor and mode shapes."""

import numpy as np
from PIL import Image

from fea.arrays import Floats
from fea.figures import factor_text, number
from fea.measure.cycles import stacked
from fea.measure.endurance import Rule
from fea.model.checks import Measure
from fea.model.load_cases import UNNAMED
from fea.model.measures import BUCKLING_FACTOR, MEASURES, MODE_WORDS, Family
from fea.model.shapes import Vector
from fea.output.pictures.part_scene import SMALL, WIDE, PartScene
from fea.output.pictures.picture import Picture, file_name, load_case_file
from fea.output.pictures.place_pictures import PLACE
from fea.output.pictures.plotter import FAINT, lines, surface
from fea.output.pictures.sheet import INK, WHITE, Label, Pen, compose
from fea.output.scene import scale
from fea.output.scene.camera import Sight, View
from fea.output.scene.scale import Scale
from fea.output.scene.skin import face_sites
from fea.output.text import describe, numbers
from fea.output.text.units import typeset
from fea.study.results import CheckResult, Outcome, ReviewEntry
from fea.study.review.reasons import factor_words
from fea.study.verdict.fatigue import CRITERIA
from fea.study.verdict.safety import site_usage

SINGULAR = (170, 0, 130)
_CLIP_NOTE = "The scale is clipped. Magenta is a singular place, where stress depends on the mesh."


class FieldPainter:
    """Of a load case; or of the cycle on it that the measure `cycled` has."""

    def __init__(
        self, scene: PartScene, outcome: Outcome, load_case: str, cycled: Measure | None = None
    ) -> None:
        assert outcome.solution is not None
        self.scene, self.outcome, self.state = scene, outcome, outcome.solution.states[load_case]
        self.load_case, self._cycle = load_case, cycled and cycled.cycle
        self._singular = scale.singular_sites(outcome, load_case)
        if cycled:
            self.state = stacked(outcome.solution, cycled, load_case)
            self._singular = scale.singular_in_cycle(outcome.solution, self.state, load_case)
        self._units = scene.units
        self._sites = face_sites(self.state.part)
        self._places = scene.mesh.points[self.state.part.site_nodes]

    def field(self, name: str, file: str | None = None, size: tuple[int, int] = WIDE) -> Picture:
        """A stress or a displacement component on the undeformed part, with its peak marked."""
        values = self.state.field(MEASURES[name])
        colours = scale.fit(name, values, self._singular)
        peak = self._peak(np.abs(values))
        viewpoint, hidden = self.scene.viewpoint_for(self._places[peak])
        view = self.scene.view(size, viewpoint)
        text, singular = self._peak_text(name, values, peak)
        mark = Label(text, view.project(self._places[peak]), SINGULAR if singular else INK, hidden=hidden)
        image = self._shoot(view, self._on_skin(Measure(name)), colours)
        image = compose(
            image,
            view,
            self._title(name),
            notes=_notes(colours, hidden) + describe.borne_share(self.state),
            marks=[mark],
            scale=self._legend(colours, name),
        )
        caption = self._under(f"{describe.capital(MEASURES[name].words)} on the last mesh") + "."
        return Picture(self.scene.save(image, file or f"{name.replace('_', '-')}.png"), "field", caption)

    def check(self, indices: tuple[int, ...]) -> Picture:
        """The field that these local checks read at one place. A structural stress stands on von Mises."""
        result = self.outcome.checks[indices[0]]
        measure, location = result.check.measure, result.location
        assert measure is not None and location is not None
        other = measure.kind.family in (Family.WALL_STRESS, Family.HOT_SPOT, Family.FATIGUE)
        text = f"{measure.kind.words}: " * other + _value_text(result)
        image = self._at_place(self._background if other else measure, location, text)
        file = self.scene.save(image, file_name("check", indices[0], result.name))
        return Picture(file, "place", f"{describe.capital(describe.measure(measure, self._units))}.", indices)

    @property
    def _background(self) -> Measure:
        return Measure("stress_amplitude" if self._cycle else "von_mises")

    def review(self, index: int, entry: ReviewEntry) -> Picture:
        """The place of one entry of the review."""
        assert entry.location is not None
        words = {
            "strength": "least safety factor",
            "fatigue": "least fatigue factor",
            "buckling": "buckles most here, at a factor of",
        }
        text = (
            f"{entry.mode} in doubt" if entry.factor is None else f"{words[entry.mode]} {factor_words(entry)}"
        )
        # A part buckles as a whole, so a close view would say nothing.
        note = "A check of buckling_factor draws the buckled shape." if entry.mode == "buckling" else ""
        image = self._at_place(self._background, entry.location, text, note)
        caption = (
            self._under(f"The review's place for {entry.mode}")
            + ". The colours are from the last mesh in the table."
        )
        return Picture(self.scene.save(image, file_name("review", index, entry.mode)), "review", caption)

    def _at_place(self, measure: Measure, location: Vector, text: str, of_whole: str = "") -> Image.Image:
        """The measure's field, with a label there. It is close up where the detail is small, unless there is
        a note `of_whole`."""
        point, name, size = np.array(location), measure.quantity, self.scene.skin.size
        colours, values = scale.fit(name, self._at_sites(measure), self._singular), self._on_skin(measure)
        viewpoint, hidden = self.scene.viewpoint_for(point)
        view, notes = self.scene.view(SMALL, viewpoint), _notes(colours, hidden)
        pen = Pen(self._shoot(view, values, colours))
        width = max(70 * self._element_size(point), 0.04 * size)
        if of_whole:
            notes.insert(0, of_whole)
        elif measure.kind.family is Family.STRESS and not hidden and width < 0.25 * view.size[0] / view.zoom:
            pen.disc(view.project(point), 22, WHITE, WHITE)
            pen.disc(view.project(point), 15, PLACE, PLACE)
            whole, view = pen.image, view.close_to(point, width)
            pen = Pen(self._shoot(view, values, colours))
            pen.inset(whole.reduce(3))
            notes.insert(0, f"Close up, {self._units.amount(width, 'mm', 2)} across.")
        mark = Label(
            f"{text}\nat {self._units.place(location, 100 * size, 4)}",
            view.project(point),
            PLACE,
            hidden=hidden,
        )
        return compose(
            pen.image,
            view,
            self._title(name),
            notes=notes,
            marks=[mark],
            scale=self._legend(colours, name),
            glyphs=pen.glyphs,
        )

    def deformed(self) -> Picture:
        motion = self.state.displacement
        factor = scale.magnification(self.scene.mesh.points, motion)
        note = f"Deformation {scale.magnification_text(factor)}. The grey outline is the unloaded part."
        if any(bolt.preload for bolt in self.state.part.bolts):
            note += " A bolt's head is out of place by the stretch that tightened it."
        note = " ".join([note, *describe.borne_share(self.state)])
        largest = self._units.amount(float(np.linalg.norm(motion, axis=1).max()), "mm", 3)
        image = self._moved(motion, factor, self._title("displacement"), note, f"largest: {largest}", "mm")
        return Picture(
            self.scene.save(image, "deformed.png"),
            "field",
            self._under("Displacement, on the deformed shape") + ".",
        )

    def mode(self, quantity: str, load_case: str, mode: int, checks: tuple[int, ...]) -> Picture:
        buckling = quantity == BUCKLING_FACTOR.name
        assert self.outcome.solution is not None
        modes = self.outcome.solution.modes[quantity, load_case]
        shape = modes.shapes[mode - 1] / np.linalg.norm(modes.shapes[mode - 1], axis=1).max()
        value = number(float(modes.values[mode - 1]), 4)
        title = (
            f"Buckling mode {mode}: {value} times the loads"
            if buckling
            else f"Vibration mode {mode}: {value} Hz"
        )
        caption = describe.under(title.partition(":")[0], load_case) + ", on the last mesh."
        title = describe.under(title, load_case)
        note = "Relative movement: a mode has a shape but no size. The grey outline is the part at rest."
        image = self._moved(shape, 0.08 * self.scene.skin.size, title, note, "largest movement", "", SMALL)
        stem = f"{MODE_WORDS[quantity]}-mode-{mode}"
        file = load_case_file(stem, self.outcome.problem, load_case) if load_case else f"{stem}.png"
        return Picture(self.scene.save(image, file), "place", caption, checks)

    def safety(self) -> Picture | None:
        """Strength over stress, by each material's own criterion."""
        ductile = all(material.yield_strength for material in self.state.part.materials)
        stress = "von Mises stress" if ductile else "stress (principal, if brittle)"
        return self._factor(
            site_usage(self.state.part, self.state.stress), "Safety factor", f"Strength over {stress}."
        )

    def fatigue(self, measure: Measure) -> Picture | None:
        rule = Rule(measure, self.state.part)
        note = f"By {CRITERIA[rule.settings.criterion]}."
        return self._factor(rule.for_factor(self.state.stress) / rule.reference, "Fatigue factor", note)

    def _factor(self, known: Floats, title: str, note: str) -> Picture | None:
        """From the share of its strength that each site uses."""
        usage = np.nan_to_num(known)
        fitted = scale.fit("von_mises", usage, self._singular)
        if self.state.failure or usage.max() < 1e-9 or fitted.high < 1e-9:
            return None
        lowest = min(float(factor_text(1 / fitted.high).lstrip(">")) or np.inf, 1 / fitted.high)
        colours = Scale(lowest, 5 * lowest, clipped_low=fitted.clipped_high, reversed=True)
        peak = self._peak(np.where(self._singular & fitted.clipped_high, 0.0, usage))
        viewpoint, hidden = self.scene.viewpoint_for(self._places[peak])
        view = self.scene.view(WIDE, viewpoint)
        text = f"lowest on this mesh: {factor_text(1 / usage[peak])}\n"
        text += (
            "outside the singular places; not a checked value" if colours.clipped else "not a checked value"
        )
        mark = Label(text, view.project(self._places[peak]), hidden=hidden)
        nodal = known[self._sites]
        on_skin = self.scene.skin.spread(nodal[..., None]).reshape(len(nodal), -1)
        factors = 1 / np.maximum(np.minimum(on_skin, nodal.max(axis=1)[:, None]).ravel(), 1 / colours.high)
        notes = [f"{note} The darkest colour is {colours.high:.3g} or more."]
        notes += ["Grey has no strength for its stress."] * bool(np.isnan(known).any()) + _notes(
            colours, hidden
        )
        image = self._shoot(view, factors, colours)
        image = compose(image, view, self._under(title), notes=notes, marks=[mark], scale=colours)
        file = self.scene.save(image, f"{title.lower().replace(' ', '-')}.png")
        return Picture(file, "fatigue" if self._cycle else "field", self._under(title) + ".")

    def _under(self, text: str) -> str:
        if self._cycle:
            return f"{text}, {self._cycle.words(self.load_case)}"
        return describe.under(text, self.load_case)

    def _title(self, name: str) -> str:
        return self._under(
            f"{describe.capital(MEASURES[name].words)}, {self._units.label(MEASURES[name].unit)}"
        )

    def _legend(self, colours: Scale, name: str) -> Scale:
        return colours.times(self._units.factor(MEASURES[name].unit))

    def _peak(self, sizes: Floats) -> int:
        """Of the sites that tie for the peak, the one nearest the usual viewpoint."""
        tied = np.flatnonzero(sizes >= sizes.max() * (1 - 1e-6))
        return int(tied[np.argmax(self._places[tied] @ self.scene.viewpoints[0][2])])

    def _peak_text(self, name: str, values: Floats, peak: int) -> tuple[str, bool]:
        if MEASURES[name].family is Family.STRESS and self._singular[peak]:
            return "singular peak: it grows as the mesh is refined, and is not a real stress", True
        for result in self.outcome.checks:
            measure = result.check.measure
            own = measure and measure.quantity == name and (result.load_case or UNNAMED) == self.load_case
            if measure and own and result.location and result.error is not None:
                same_place = (
                    np.linalg.norm(self._places[peak] - result.location) < 1e-3 * self.scene.skin.size
                )
                if same_place and measure.at is None and "inconclusive" not in result.findings:
                    return f"peak: {_value_text(result)}\nchecked as “{result.name}”", False
        value = self._units.amount(float(values[peak]), MEASURES[name].unit, 3)
        return f"peak on this mesh: {value}\nnot a checked value", False

    def _at_sites(self, measure: Measure) -> Floats:
        return measure.value(self.state.tensors(measure.kind), self._places)

    def _on_skin(self, measure: Measure) -> Floats:
        skin = self.scene.skin
        if measure.kind.family is Family.DISPLACEMENT:
            return measure.value(skin.spread(self.state.displacement[skin.mesh.faces]), skin.points)
        # Between the nodes a field may overshoot, and would then be drawn as clipped.
        nodal = self._at_sites(measure)[self._sites]
        values = measure.value(skin.spread(self.state.stress[self._sites]), skin.points).reshape(
            len(nodal), -1
        )
        return np.asarray(np.clip(values, nodal.min(axis=1)[:, None], nodal.max(axis=1)[:, None]).ravel())

    def _element_size(self, point: Floats) -> float:
        corners = self.scene.mesh.points[self.scene.mesh.faces[:, :3]]
        nearest = corners[np.argmin(np.linalg.norm(corners.mean(axis=1) - point, axis=1))]
        return float(np.linalg.norm(nearest - np.roll(nearest, 1, axis=0), axis=1).mean())

    def _shoot(self, view: View, values: Floats, colours: Scale, points: Floats | None = None) -> Image.Image:
        scene, skin = self.scene, self.scene.skin
        points = skin.points if points is None else points
        scene.plotter.add_field(surface(points, scene.triangles, skin.normals), values, colours)
        scene.plotter.add_lines(lines(points[skin.part_edges]), width=0.75)
        return scene.shoot(view)

    def _moved(
        self,
        motion: Floats,
        factor: float,
        title: str,
        note: str,
        label: str,
        unit: str,
        size: tuple[int, int] = WIDE,
    ) -> Image.Image:
        scene, skin = self.scene, self.scene.skin
        moved, sizes = scene.mesh.points + factor * motion, np.linalg.norm(motion, axis=1)
        colours = Scale(0.0, float(sizes.max()) or 1.0)
        view, on_skin = scene.view(size, also=moved), skin.spread(motion[scene.mesh.faces])
        points = skin.points + factor * on_skin
        peak = moved[self.state.part.site_nodes[self._peak(sizes[self.state.part.site_nodes])]]
        mark = Label(
            label, view.project(peak), hidden=not Sight(view.axes, points, scene.triangles).sees(peak)
        )
        scene.plotter.add_outline(skin, view, FAINT)
        image = self._shoot(view, np.linalg.norm(on_skin, axis=1), colours, points)
        legend = colours.times(self._units.factor(unit))
        return compose(image, view, title, notes=[note], marks=[mark], scale=legend)


def _notes(colours: Scale, hidden: bool) -> list[str]:
    return [_CLIP_NOTE] * colours.clipped + ["The marked point is inside the part, or hidden by it."] * hidden


def _value_text(result: CheckResult) -> str:
    if "singular" in result.findings:
        return "singular: no value"
    text = numbers.with_unit(numbers.fe_text(result), typeset(result.unit))
    return text if result.error is not None else f"{text} on this mesh"
