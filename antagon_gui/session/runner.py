"""The visible run: one job that keeps its pace, obeys the controls and publishes views."""

import math
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from antagon.errors import InputError
from antagon.model.frame import TumorFrame
from antagon.model.scenario import Scenario
from antagon_gui.scene.look import Look
from antagon_gui.session.requests import Dab, Extend, Follow, Order, Save, Seek, Steer, Step, Undo
from antagon_gui.session.view import View as View
from antagon_gui.session.worker import Activity, Ticket, Worker, describe_failure

if TYPE_CHECKING:
    from antagon_gui.session.drawables import Portrayal
    from antagon_gui.session.steering import Steering

FRAMES_PER_SECOND = 30
"""Above this many generations a second, a frame spans several of them."""

UNLIMITED = math.inf
_FILMED_SPEED_LIMIT = 3000
_QUIET_SECONDS = 0.3
"""How long the controls must rest before the series catches up."""

Reply = Callable[[Order, str | None], None]
"""Told, on the worker's thread, of a finished save and of any order that failed, with the reason."""

_Wishes = tuple[int, Look, object]
"""The number of orders given, the look and the take."""


class _Superseded(Exception):
    """What is being worked out is no longer wanted."""


class Growth:
    """Runs a scenario or a stored run on `worker`, whose results are `View`s. Public methods are for the GUI thread."""

    def __init__(
        self, worker: Worker, source: Scenario | Path, threads: int | None, speed: float, look: Look, reply: Reply
    ) -> None:
        self.orders_given = 0
        self._source, self._threads, self._speed, self._look, self._reply = source, threads, speed, look, reply
        self._playing = False
        self._orders: deque[Order] = deque()
        self._take: object | None = None
        self._awaiting_film = False
        self._in_step = False
        self._awaiting_partner = False
        self._affordable = 1  # generations that fit into one frame's time
        self._last_frame = 0.0
        self._ticket = worker.submit(self._run)

    def order(self, order: Order) -> None:
        with self._ticket.wakeup:
            if self._orders and isinstance(order, Seek | Steer | Follow) and type(self._orders[-1]) is type(order):
                self._orders.pop()
            self._orders.append(order)
            self._set(orders_given=self.orders_given + 1)

    def play(self, playing: bool) -> None:
        self._set(_playing=playing)

    def set_speed(self, generations_per_second: float) -> None:
        self._set(_speed=generations_per_second)

    def set_look(self, look: Look) -> None:
        self._set(_look=look)

    def film(self, take: object | None) -> None:
        """Mark the present view and all that follow with `take`, and wait for `filmed` after each. None ends that."""
        self._set(_take=take, _awaiting_film=False)

    def filmed(self, take: object) -> None:
        """Let the run go on to its next view. Any thread may call this."""
        with self._ticket.wakeup:
            if take is self._take:
                self._set(_awaiting_film=False)

    def go_on(self, *, in_step: bool) -> None:
        """If `in_step`, the run waits after its next view until this is called again."""
        self._set(_in_step=in_step, _awaiting_partner=False)

    def _set(self, **values: object) -> None:
        with self._ticket.wakeup:
            vars(self).update(values)
            self._ticket.wakeup.notify_all()

    def _run(self, ticket: Ticket) -> None:
        ticket.progress("Starting")
        from antagon_gui.session.compiling import announcing_compilation
        from antagon_gui.session.drawables import Portrayal
        from antagon_gui.session.steering import Steering

        with announcing_compilation(ticket):
            steering = Steering.of(self._source, self._threads, ticket.progress)
            try:
                self._obey(ticket, steering, Portrayal(steering))
            finally:
                for order in list(self._orders):
                    if isinstance(order, Save):  # even if the run has been replaced since
                        self._save(ticket, steering, order)

    def _obey(self, ticket: Ticket, steering: "Steering", portrayal: "Portrayal") -> None:
        shown: View | None = None
        filmed: object = None
        wishes: object = None  # those that `shown` has met

        def called() -> bool:
            return (self.orders_given, self._look, self._take) != wishes or (self._playing and not steering.finished)

        while True:
            ticket.wait(lambda: not (self._awaiting_film or self._awaiting_partner))
            if not called() and self._take is None and steering.series.known <= steering.generation:
                self._catch_up(ticket, steering, called)
            else:
                ticket.wait(called)
            with ticket.wakeup:
                generations, asked = 0, (self.orders_given, self._look, self._take)
                # A movie opens with the present generation, and the place that was sought is seen before it moves on.
                moved = shown is None or any(not isinstance(order, Steer) for order in self._orders)
                if self._playing and not steering.finished and not moved and self._take is filmed:
                    generations = self._generations_due()
                    if not generations and asked == wishes:
                        ticket.wakeup.wait(self._last_frame + self._stride() / self._speed - time.monotonic())
                        continue
                orders = len(self._orders)
            for _ in range(orders):
                with ticket.wakeup:
                    order = self._orders.popleft()
                self._carry_out(ticket, steering, portrayal, order)
            if generations:
                steering.advance(generations)
            try:
                shown = self._publish(ticket, steering, portrayal, asked, shown if asked[2] is filmed else None)
            except _Superseded:
                shown = wishes = None
                continue
            wishes, filmed = asked, asked[2]
            if generations:
                affordable = int(generations / (max(portrayal.growing_seconds, 1e-6) * FRAMES_PER_SECOND))
                self._affordable = max(1, min(2 * generations, affordable))

    def _stride(self) -> int:
        """Generations in the next frame. In a movie it depends on the speed alone, so that time runs evenly."""
        wanted = max(1, round(min(self._speed, 1e9) / FRAMES_PER_SECOND))
        if self._take is not None:
            return min(wanted, _FILMED_SPEED_LIMIT // FRAMES_PER_SECOND)
        return min(wanted, self._affordable)

    def _generations_due(self) -> int:
        """0 if it is too early for the next frame."""
        now, due = time.monotonic(), self._last_frame + self._stride() / self._speed
        if now < due:
            return 0
        # Keep to the beat after a small delay, but do not rush to make up for a long one.
        self._last_frame = due if now - due < 1 / FRAMES_PER_SECOND else now
        return self._stride()

    def _carry_out(self, ticket: Ticket, steering: "Steering", portrayal: "Portrayal", order: Order) -> None:
        try:
            match order:
                case Seek(generation):
                    steering.go_to(generation)
                case Step():
                    steering.advance(1)
                case Steer(rule):
                    steering.set_rule(rule, ticket.progress)
                case Dab():
                    steering.paint(order, ticket.progress)
                case Undo():
                    steering.undo(ticket.progress)
                case Follow(generation, dabs):
                    steering.follow(generation, dabs, ticket.progress)
                case Extend(longer):
                    steering.extend(longer, ticket.progress)
                    portrayal.forget_founders()
                case Save():
                    self._save(ticket, steering, order)
        except InputError as error:
            self._reply(order, str(error))

    def _save(self, ticket: Ticket, steering: "Steering", order: Save) -> None:
        """Never cancelled."""
        try:
            steering.save(order.path, lambda *activity: ticket.send(activity=Activity(*activity)))
        except Exception as error:
            self._reply(order, describe_failure(f"Saving {order.path.name}", error))
        else:
            self._reply(order, None)

    def _catch_up(self, ticket: Ticket, steering: "Steering", called: Callable[[], bool]) -> None:
        def progress(task: str, done: float, total: float) -> None:
            if called():
                ticket.send(activity=None)
                raise _Superseded
            ticket.progress(task, done, total)

        ticket.wait(called, _QUIET_SECONDS)
        with suppress(_Superseded):
            steering.series.catch_up(steering.generation, progress)

    def _publish(
        self, ticket: Ticket, steering: "Steering", portrayal: "Portrayal", asked: _Wishes, filmed: View | None
    ) -> View:
        """Send the present generation to the window. It is marked for the take unless it looks just like `filmed`."""
        orders, wanted, take = asked

        def seeking(task: str, done: float, total: float) -> None:
            with ticket.wakeup:
                if self._orders and isinstance(self._orders[0], Seek | Follow):
                    raise _Superseded
            ticket.progress(task, done, total)

        def tracing(task: str, done: float, total: float) -> None:
            if (self._look.view, self._look.colouring) != (wanted.view, wanted.colouring):
                raise _Superseded
            seeking(task, done, total)

        frame, drawable, look, yellow_fraction = portrayal.of_present(wanted, seeking, tracing)
        history = steering.history
        packed = frame.packing.radius if isinstance(frame, TumorFrame) and isinstance(self._source, Scenario) else 0
        steering.cached_radius = max(steering.cached_radius, packed)
        view = View(
            scenario=history.scenario,
            frame=frame,
            drawable=drawable,
            look=look,
            yellow_fraction=yellow_fraction,
            series=steering.series.up_to(steering.generation),
            rule=history.rule_of(steering.generation + 1),
            changes=tuple(history.changes),
            strokes=tuple(history.strokes),
            dabs=tuple(steering.dabs),
            earliest=history.earliest,
            saved_surfaces=steering.saved_surfaces,
            furthest=steering.furthest,
            finished=steering.finished,
            can_undo=steering.can_undo,
            unsaved=steering.unsaved,
            packed_radius=steering.cached_radius,
            orders=orders,
            take=None if filmed is not None and filmed.drawable is drawable else take,
        )
        with ticket.wakeup:
            self._awaiting_film = view.take is not None and view.take is self._take
            self._awaiting_partner = self._in_step
            ticket.publish(view)
        return view
