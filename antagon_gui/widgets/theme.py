"""Every colour of the window's furniture. The cells' own colours belong to the scene."""

from dataclasses import asdict, dataclass
from string import Template

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PyQt6.QtSvg import QSvgRenderer
from PyQt6.QtWidgets import QApplication

from antagon.locations import bundled

_ICON_PIXELS = 72  # enough for a toolbar at four device pixels to the point


@dataclass(frozen=True)
class Theme:
    """The names are also the `$variables` of resources/style.qss."""

    panel: str
    well: str
    raised: str
    border: str
    text: str
    muted: str
    disabled: str
    accent: str
    on_accent: str
    curve: str
    contrast: str
    """With `curve`, the inks of data. Yellow and blue are kept for the strains."""
    error: str
    error_well: str

    def apply(self, app: QApplication) -> None:
        app.setStyle("Fusion")
        app.setPalette(self._palette())
        sheet = Template(bundled("resources", "style.qss").read_text(encoding="utf-8"))
        app.setStyleSheet(sheet.substitute(asdict(self), icons=bundled("resources", "icons").as_posix()))

    def icon(self, name: str, colour: str | None = None) -> QIcon:
        """One of resources/icons, drawn in the colour of text unless another is given."""
        drawing = bundled("resources", "icons", f"{name}.svg").read_text(encoding="utf-8")
        icon = QIcon()
        for mode, ink in ((QIcon.Mode.Normal, colour or self.text), (QIcon.Mode.Disabled, self.disabled)):
            pixmap = QPixmap(_ICON_PIXELS, _ICON_PIXELS)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                QSvgRenderer(drawing.replace("currentColor", ink).encode()).render(painter)
            icon.addPixmap(pixmap, mode)
        return icon

    def _palette(self) -> QPalette:
        palette = QPalette(QColor(self.raised), QColor(self.panel))
        role = QPalette.ColorRole
        for ink in (role.WindowText, role.Text, role.ButtonText, role.ToolTipText):
            palette.setColor(ink, QColor(self.text))
            palette.setColor(QPalette.ColorGroup.Disabled, ink, QColor(self.disabled))
        for part, colour in {
            role.Base: self.well,
            role.AlternateBase: self.panel,
            role.ToolTipBase: self.raised,
            role.PlaceholderText: self.muted,
            role.Highlight: self.accent,
            role.HighlightedText: self.on_accent,
        }.items():
            palette.setColor(part, QColor(colour))
        return palette


DARK = Theme(
    panel="#1b1f27",
    well="#12151b",
    raised="#2a303c",
    border="#343b49",
    text="#e3e7ee",
    muted="#98a2b3",
    disabled="#5b6473",
    accent="#f2c230",
    on_accent="#17191e",
    curve="#5fd7b0",
    contrast="#f0785f",
    error="#ff8a80",
    error_well="#3d2226",
)

LIGHT = Theme(
    panel="#f3f4f7",
    well="#ffffff",
    raised="#e3e6ec",
    border="#c9ced8",
    text="#1c212b",
    muted="#566070",
    disabled="#a0a7b4",
    accent="#c78f00",
    on_accent="#17191e",
    curve="#00836b",
    contrast="#c9401f",
    error="#b3261e",
    error_well="#fbe4e1",
)

THEMES = {"dark": DARK, "light": LIGHT}
