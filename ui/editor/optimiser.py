"""'Re-optimise the rest', in an engine of its own so that Cancel always works at once."""

from __future__ import annotations

from qgis.PyQt.QtCore import pyqtSignal

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import tr
from ...core.common.reporter import News
from ...core.interface.messages import DistrictNames, Outline, Tidying
from ..widgets.progress import ProgressView
from .plan import EditedPlan
from .remote_session import RemoteSession


class Optimiser(ProgressView):
    """Looks for a better plan, and applies it as one edit.

    It is shown while it runs. Any edit, save, rollback or filter cancels it, since its answer
    would no longer fit the layer.
    """

    ended = pyqtSignal(str, bool)  # words, and whether they are a warning

    def __init__(self) -> None:
        super().__init__(tr("Stop and keep the best"))
        self.plan: EditedPlan | None = None
        self._session = RemoteSession(self)
        self._session.news.connect(self._heard)
        self._session.failed.connect(lambda why: self._end(why, True))
        self._session.broken.connect(lambda why: self._end(why, True))
        self.keep_button.clicked.connect(self._session.stop)
        self.cancel_button.clicked.connect(self.cancel)

    def start(self, plan: EditedPlan) -> None:
        """Open the plan as it is in a new engine, and search from there."""
        self.plan = plan
        self.begin(tr("Starting…"))
        try:
            self._session.open(plan.units.reader(), self._opened)
        except CareDistrictsError as error:
            self._end(str(error), True)

    def cancel(self) -> None:
        """End the search, if there is one, and leave the plan as it is."""
        if self.plan is not None:
            self._end(tr("Re-optimising was cancelled, and changed nothing."), False)

    def _opened(self, outline: Outline) -> None:
        kept = [] if self.plan is None else self.plan.units.kept()
        self._session.optimise(kept, lambda found: self._apply(outline["districts"], found))

    def _heard(self, news: News) -> None:
        if news["kind"] == "progress":
            self.advance(100 * news["fraction"])
        elif news["kind"] == "best":
            self.headline.setText(news["text"])
            self.keep_button.setEnabled(True)

    def _apply(self, districts: list[DistrictNames], found: Tidying) -> None:
        plan, self.plan = self.plan, None
        if plan is None:
            return
        # The panel may list an emptied district too, which this engine has not seen.
        places = {district["cell"]: place for place, district in enumerate(plan.districts)}
        spelled = {district["title"]: place for place, district in enumerate(plan.districts)}
        place_of = [
            places[d["cell"]] if d["cell"] in places else spelled[d["title"]] for d in districts
        ]
        moves = {key: place_of[j] for key, j in found["moves"]}
        done = not moves or plan.apply(tr("Re-optimise the rest"), moves)
        self._end(found["text"] if done else "", False)

    def _end(self, text: str, warning: bool) -> None:
        self.plan = None
        self._session.close()
        self.hide()
        self.ended.emit(text, warning)
