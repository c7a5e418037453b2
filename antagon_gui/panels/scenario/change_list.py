"""The changes of the rule that the run has recorded, or has ahead of it."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel, QPlainTextEdit, QSizePolicy, QVBoxLayout, QWidget

from antagon.model.rule import Rule, strain_count
from antagon.model.schedule import rule_after
from antagon.model.symbols import equations
from antagon_gui.session.communities import differences
from antagon_gui.session.session import Session
from antagon_gui.session.view import RunView

_MAX_LINES = 200


class ChangeList(QWidget):
    """Latest first. Hidden until there is one."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setToolTip("<p>The run keeps each change of the rule, with the generation after which it acts.</p>")
        self._shown: object = None
        heading = QLabel("Changes in this run")
        heading.setProperty("role", "heading")
        self.lines = QPlainTextEdit()
        self.lines.setObjectName("changes")
        self.lines.setReadOnly(True)
        self.lines.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.lines.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.lines.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 8)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(heading)
        layout.addWidget(self.lines, 1)
        self.hide()
        session.view_changed.connect(self._show_view)

    def _show_view(self, view: RunView) -> None:
        past = sum(change.generation <= view.frame.generation for change in view.changes)
        if (shown := (view.changes, past, view.scenario.rule)) != self._shown:
            self._shown = shown
            rules = [view.scenario.rule, *(rule_after(change) for change in view.changes)]
            lines = [
                f"t = {change.generation:,}{' (ahead)' * (index >= past)}:  {_in_brief(rules[index + 1], rules[index])}"
                for index, change in list(enumerate(view.changes))[-_MAX_LINES:]
            ]
            self.lines.setPlainText("\n".join(reversed(lines)))
            self.setVisible(bool(lines))


def _in_brief(rule: Rule, before: Rule) -> str:
    mutations = differences("mutation", rule.mutations, before.mutations)
    payoffs = differences("payoff", rule.payoffs, before.payoffs)
    if strain_count(rule) == 2 and (payoffs or not mutations):
        payoffs = [equations([("sigma", rule.sigma), ("delta", rule.delta)])]
    return ", ".join(payoffs + mutations) or "the same rule"
