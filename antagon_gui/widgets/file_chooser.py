"""Asks for files, starting where the last one of the kind was."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QFileDialog, QWidget

from antagon.errors import InputError
from antagon.io.outputs import check_output_file
from antagon.locations import user_path

Chosen = Callable[[Path], None]


class FileChooser(QObject):
    failed = pyqtSignal(str, arguments=["message"])

    def __init__(self, window: QWidget, folders: dict[str, Path]) -> None:
        """It keeps `folders`, where the last file of each kind was, up to date."""
        super().__init__()
        self._window = window
        self._folders = folders

    def to_open(self, title: str, filters: str, chosen: Chosen) -> QFileDialog:
        dialog = self._dialog(self._window, title, filters, chosen)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.open()
        return dialog

    def to_save(self, title: str, kind: str, name: str, chosen: Chosen, parent: QWidget | None = None) -> QFileDialog:
        """`chosen` gets a path that can be written, with the suffix of `name`, which is the one proposed."""
        suffix = Path(name).suffix

        def check(path: Path) -> None:
            try:
                # The dialog takes the end of "sigma0.5" for a suffix, and so has not asked about the completed name.
                if path.suffix.lower() != suffix:
                    path = path.with_name(path.name + suffix)
                    if path.exists():
                        raise InputError(f"{path} already exists. To replace it, choose it by its full name.")
                check_output_file(path, "The file", overwrite=True)
            except (InputError, OSError) as error:
                self.failed.emit(str(error))
            else:
                chosen(path)

        dialog = self._dialog(parent or self._window, title, f"{kind} (*{suffix})", check)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix[1:])
        dialog.selectFile(name)
        dialog.open()
        return dialog

    def _dialog(self, parent: QWidget, title: str, filters: str, chosen: Chosen) -> QFileDialog:
        latest = next(reversed(self._folders.values()), Path())
        dialog = QFileDialog(parent, title, str(self._folders.get(title, latest)), filters)

        def finish(accepted: int) -> None:
            dialog.deleteLater()
            if accepted:
                path = user_path(dialog.selectedFiles()[0])
                self._folders.pop(title, None)
                self._folders[title] = path.parent
                chosen(path)

        dialog.finished.connect(finish)
        return dialog
