"""The controls that describe the run."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QToolButton, QVBoxLayout, QWidget

from antagon.errors import InputError
from antagon.geometry import GEOMETRIES, geometry_of
from antagon.io.scenario.presets import presets
from antagon.model.rule import is_rule_option, mutates
from antagon.model.scenario import idle_options, stays_uniform
from antagon.model.strains import RESIDENT
from antagon_gui.panels.scenario.change_list import ChangeList
from antagon_gui.panels.scenario.rule_picture import RulePicture
from antagon_gui.panels.strains.diagram import Diagram
from antagon_gui.panels.strains.editor import StrainEditor
from antagon_gui.session.memory import Confirm
from antagon_gui.session.pace import extends
from antagon_gui.session.session import Session
from antagon_gui.session.view import RunView
from antagon_gui.widgets.actions import Act
from antagon_gui.widgets.fields import PATTERNS, ChoiceField, Field, TextField, combo_box, in_plain_words
from antagon_gui.widgets.slider_field import SliderField


def _sections(seed: Field) -> dict[str, dict[str, Field]]:
    """The fields by heading, each under the name of its scenario option."""
    return {
        "Rule": {
            "sigma": SliderField(
                "Antagonism σ",
                "Above 0 the strains harm each other, so a local minority shrinks and borders turn smooth. Below 0 "
                "they help each other and mix. Acts on the running simulation.",
                reach=2,
            ),
            "delta": SliderField(
                "Advantage δ",
                "How much faster the mutant divides than the resident; below 0, the resident is faster. Acts on the "
                "running simulation.",
                reach=0.5,
            ),
        },
        "Space and time": {
            "geometry": ChoiceField(
                "Geometry",
                "A ball that grows at its surface, a rough one that its strains shape, a flat layer that is replaced "
                "whole each generation, or a lattice of well-mixed demes between which cells move.",
                {name: geometry.title for name, geometry in GEOMETRIES.items()},
            ),
            "size": TextField("Size", "Cells or demes along each side, as 512 or 600x400. Opposite edges are joined."),
            "deme_size": TextField(
                "Deme size N", "Individuals in each deme. The more, the weaker genetic drift; inf leaves none."
            ),
            "migration": TextField(
                "Migration m",
                "The share of a deme that its six neighbours replace in a generation, from 0 to 2/3. It widens "
                "borders, and under antagonism it enlarges the critical nucleus.",
                "small",
            ),
            "generations": TextField("Generations", "How many times the whole layer is replaced."),
            "initial_radius": TextField(
                "Initial radius",
                "In cell diameters. The smaller the tumor starts, the more its surface inflates.",
                "small",
            ),
            "final_radius": TextField(
                "Final radius",
                "In cell diameters, one for each generation. Radius 200 holds 39 million cells.",
                "small",
            ),
            "packing_seed": TextField(
                "Packing seed", "Which arrangement of the tumor's cells. Each new one is packed once, and then kept."
            ),
        },
        "Start": {
            "start": ChoiceField(
                "Pattern",
                "Which cells are mutants in generation 0.",
                PATTERNS | {"image": "Image…"},
            ),
            "fraction": TextField(
                "Mutant fraction", "The chance, from 0 to 1, that each cell starts as a mutant.", "small"
            ),
            "disc_radius": TextField(
                "Disc radius",
                "In cell diameters. Under antagonism, a disc below a critical radius tends to shrink.",
                "real",
            ),
            "seed": seed,
        },
    }


class ScenarioForm(QWidget):
    entered = pyqtSignal(arguments=[])
    """Enter was pressed in a field, and its value was not refused."""

    def __init__(
        self,
        session: Session,
        confirm: Confirm | None = None,
        ask_for_image: Act | None = None,
        show_strains: Act | None = None,
    ) -> None:
        """Without `show_strains`, their editor unfolds within the form."""
        super().__init__()
        self._ask_for_image = ask_for_image
        self._confirm: Confirm = confirm or (lambda act, *_, **__: act())
        self._session = session
        self._presets = presets()
        self._refused: dict[str, Any] = {}
        self._shown: dict[str, object] = {}
        self._seed = TextField("Seed", "The same seed gives the same cells. Leave it empty for a new one in each run.")
        self.fields: dict[str, Field] = {}
        self.changes = ChangeList(session)
        self.rule_picture, self.diagram = RulePicture(), Diagram()
        self.diagram.setFixedHeight(150)
        self.editor: StrainEditor | None = None
        self.strains_link = QToolButton()
        self.strains_link.setObjectName("link")
        self.strains_link.setText("Strains…")
        self.strains_link.setToolTip("<p>Add, name and colour strains, and set who harms whom and who mutates.</p>")
        self.strains_link.setCursor(Qt.CursorShape.PointingHandCursor)
        self.strains_link.clicked.connect(lambda: (show_strains or self._unfold_editor)())

        self.preset = combo_box()
        self.preset.setAccessibleName("Preset")
        self.preset.setToolTip("<p>Ready-made scenes, most of them from the paper. Choosing one plays it.</p>")
        self.preset.setPlaceholderText("Custom")
        self.preset.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.preset.setMaxVisibleItems(20)
        for name, preset in self._presets.items():
            self.preset.addItem(preset.title, name)
            self.preset.setItemData(
                self.preset.count() - 1, f"<p>{preset.description}</p>", Qt.ItemDataRole.ToolTipRole
            )
        self.preset.activated.connect(self._ask_for_preset)
        self.description = QLabel()
        self.description.setWordWrap(True)
        self.description.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.description.setTextFormat(Qt.TextFormat.PlainText)
        self.description.setProperty("role", "muted")

        self.uniform_note = QLabel(
            "Infinite demes that start mixed are all alike, and stay so. Choose a disc, a stripe or an image, or paint."
        )
        self.uniform_note.setWordWrap(True)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 2, 10, 4)
        layout.setSpacing(4)
        layout.addWidget(self.preset)
        layout.addWidget(self.description)
        notes = {"delta": self.rule_picture, "start": self.uniform_note}
        for title, fields in _sections(self._seed).items():
            heading = QLabel(title)
            heading.setProperty("role", "heading")
            layout.addWidget(heading)
            if title == "Rule":
                beside = QHBoxLayout(heading)
                beside.setContentsMargins(0, 0, 0, 0)
                beside.addWidget(self.strains_link, alignment=Qt.AlignmentFlag.AlignRight)
                layout.addWidget(self.diagram)
            for option, field in fields.items():
                layout.addWidget(field)
                if option in notes:
                    layout.addWidget(notes[option])
                field.entered.connect(self.entered)
                field.edited.connect(partial(self._edit, option))
            self.fields |= fields
        if ask_for_image is None and isinstance(starts := self.fields["start"], ChoiceField):
            starts.box.removeItem(starts.box.findData("image"))
            starts.box.setPlaceholderText("Image")
        layout.addWidget(self.changes, 1000)
        layout.addStretch(1)

        session.scenario_changed.connect(self._show_scenario)
        session.view_changed.connect(self._show_drawn_seed)
        self._show_scenario()

    def _ask_for_preset(self) -> None:
        name = self.preset.currentData()
        self._confirm(partial(self._load_preset, name), self._show_scenario, self._presets[name].scenario)

    def _load_preset(self, name: str) -> None:
        preset = self._presets[name]
        for option in list(self._refused):
            self._clear_refusal(option)
        self._session.load(preset.scenario, preset.name)
        # An all-blue start is there to be painted on first.
        scenario = preset.scenario
        is_blank = scenario.start == "mixed" and scenario.fractions[RESIDENT] == 1
        self._session.set_playing(not is_blank or mutates(scenario.rule) or bool(scenario.change))

    def _unfold_editor(self) -> None:
        if self.editor is None and isinstance(layout := self.layout(), QVBoxLayout):
            self.editor = StrainEditor(self._session, self._confirm)
            layout.insertWidget(layout.indexOf(self.diagram), self.editor)
            self.editor.show()
        elif self.editor is not None:
            self.editor.setVisible(self.editor.isHidden())
        self._show_scenario()

    def _edit(self, option: str, value: object) -> None:
        if (option, value) == ("start", "image") and self._ask_for_image:
            self._show_again([option])
            self._ask_for_image()
            return
        edit = {option: None if option == "seed" and value == "" else value}
        if option == "geometry" and not GEOMETRIES[str(value)].is_lattice and self._session.scenario.start == "image":
            edit["start"] = "mixed"  # an image cannot start a tumor
        # A value refused earlier may be right beside this one, as when both radii are raised in turn.
        for changes in (self._refused | edit, edit):
            try:
                scenario = self._session.outcome_of(changes)
            except InputError as error:
                complaint = in_plain_words(str(error))
                continue
            act, declined = partial(self._apply, changes), partial(self._show_again, changes)
            if extends(scenario, self._session.initial):
                self._confirm(act, declined, scenario, ends_run=False)
            elif not all(map(is_rule_option, changes)) and self._session.restarts_for(changes):
                self._confirm(act, declined, scenario)
            else:
                act()
            return
        self._refused |= edit
        self.fields[option].complain(complaint)

    def _apply(self, changes: dict[str, Any]) -> None:
        self._session.edit(**changes)
        self._show_again(changes)

    def _show_again(self, options: Iterable[str]) -> None:
        for option in options:
            self._clear_refusal(option)
        self._show_scenario()

    def _clear_refusal(self, option: str) -> None:
        self._refused.pop(option, None)
        self._shown.pop(option, None)
        self.fields[option].complain("")

    def _show_scenario(self) -> None:
        scenario, preset = self._session.scenario, self._presets.get(self._session.preset or "")
        self.preset.setCurrentIndex(self.preset.findData(preset.name) if preset else -1)
        if preset:
            self.description.setText(preset.description)
            self.description.setMinimumHeight(0)
        else:
            if self.isVisible():  # the slider that is being dragged must stay under the pointer
                self.description.setMinimumHeight(self.description.height())
            self.description.setText("Your own values. Choose a preset to go back to a ready-made scene.")

        is_pair = len(scenario.strains) == 2
        self.rule_picture.setVisible(is_pair)
        self.diagram.setVisible(not is_pair and (self.editor is None or self.editor.isHidden()))
        (self.rule_picture if is_pair else self.diagram).show_scenario(scenario)
        self.uniform_note.setVisible(stays_uniform(scenario))
        # A tumor's generations follow from its radii.
        idle = idle_options(scenario) | ({"generations"} if geometry_of(scenario).grows else set())
        values = scenario.options() | {"sigma": scenario.sigma, "delta": scenario.delta}
        for option, field in self.fields.items():
            field.setVisible(option not in idle)
            if option in idle:
                self._clear_refusal(option)
            elif option not in self._refused and self._shown.get(option, ...) != values.get(option):
                self._shown[option] = values.get(option)
                field.show_value(values.get(option))

    def _show_drawn_seed(self, view: RunView) -> None:
        self._seed.line.setPlaceholderText(f"{view.scenario.seed} (drawn)")
