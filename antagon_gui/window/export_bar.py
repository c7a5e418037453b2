"""The progress of one picture or movie, for the status bar."""

from PyQt6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QPushButton, QWidget

from antagon_gui.export.ui.render_job import RenderJob
from antagon_gui.session.worker import Activity


class ExportBar(QWidget):
    """It deletes itself when the work has ended."""

    def __init__(self, job: RenderJob) -> None:
        super().__init__()
        self.setToolTip(f"Saving {job.path.name}")
        self.task = QLabel("Starting the export…")
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setFixedSize(120, 8)
        self.cancel = QPushButton("Cancel")
        self.cancel.setObjectName("small")
        self.cancel.clicked.connect(job.cancel)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        for widget in (self.task, self.bar, self.cancel):
            layout.addWidget(widget)
        job.activity.connect(self._show_activity)
        job.ended.connect(self.deleteLater)

    def _show_activity(self, activity: Activity) -> None:
        self.task.setText(f"{activity.task}…")
        if activity.total:
            self.bar.setValue(round(100 * min(activity.done / activity.total, 1)))
