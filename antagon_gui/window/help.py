"""The guide, with the list of shortcuts, and the About box."""

from collections.abc import Iterator
from html import escape

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QMainWindow,
    QMenu,
    QMessageBox,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from antagon.locations import bundled
from antagon.version import __version__


def show_guide(window: QWidget) -> None:
    _show_page(window, "The model", bundled("resources", "guide.html").read_text(encoding="utf-8"))


def show_shortcuts(window: QMainWindow) -> None:
    rows = (
        f"<tr><td><b>{escape(keys)}</b></td><td>{escape(action.text().replace('&', '').rstrip('…'))}</td></tr>"
        for action in _actions_of(window.menuWidget())
        if (keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
    )
    _show_page(window, "Keyboard shortcuts", f'<table cellpadding="3" cellspacing="2">{"".join(rows)}</table>')


def _actions_of(menu: QWidget | None) -> Iterator[QAction]:
    for action in menu.actions() if menu else ():
        yield from _actions_of(inner) if isinstance(inner := action.menu(), QMenu) else [action]


def show_about(window: QWidget) -> None:
    box = QMessageBox(window)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About antagon")
    box.setIconPixmap(window.windowIcon().pixmap(64))
    box.setText(
        f"<h3>antagon {__version__}</h3><p>Two antagonistic strains, in a flat monolayer or on a growing tumor.</p>"
        "<p>The model is that of Lavrentovich and Nelson, "
        '<a href="https://arxiv.org/abs/1907.07865">arXiv:1907.07865</a>.</p>'
    )
    box.open()


def _show_page(window: QWidget, title: str, html: str) -> None:
    """Not modal, so that its steps can be followed while it is open."""
    dialog = window.findChild(QDialog, title)
    if dialog is None:
        dialog = QDialog(window)
        dialog.setObjectName(title)
        dialog.setWindowTitle(title)
        page = QTextBrowser()
        page.setHtml(html)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(dialog.reject)
        layout = QVBoxLayout(dialog)
        layout.addWidget(page)
        layout.addWidget(buttons)
        dialog.resize(520, 600)
    dialog.show()
    dialog.raise_()
