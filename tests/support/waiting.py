class Waiting:
    """For a test's driver that has a `qtbot`, a `session` and a list of the session's `problems`."""

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(self.problems or condition()), timeout=120_000)
        assert not self.problems

    def settled(self):
        session = self.session
        self.wait(lambda: session.view and session.is_current(session.view) and not session.playing)
        return session.view
