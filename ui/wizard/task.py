"""One path through the dialog: its pages, what it runs, and how it shows the result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from qgis.core import QgsVectorLayer
from qgis.PyQt import sip

from ...core.common.errors import InputError
from ...core.common.i18n import tr
from ...core.interface.parameters import File
from ...core.interface.validation import SAMPLE
from ..layers.stored import StoredLayer
from ..qgis_host import profile_folder
from ..widgets.bars import Chart
from ..widgets.form import Form
from ..widgets.listing import Listing
from .page import FormPage
from .road_times import RoadTimes
from .runner import RunOutcome
from .steps import RunStep

FOLDER = File(
    "FOLDER",
    "Save results in",
    "Each run gets a new folder in this one, so nothing is overwritten. Left empty, the results "
    "are temporary layers, which are lost when the project is closed.",
    optional=True,
)


class FinishedRun(NamedTuple):
    """A run that succeeded, with its layers in the project, by the names of their outputs."""

    iface: Any
    outcome: RunOutcome
    layers: dict[str, QgsVectorLayer]

    def setting(self, name: str) -> Any:
        """The value that the last step had for a parameter, be it the default."""
        step = self.outcome.steps[-1]
        defaults = (p.default for p in step.algorithm.parameters if p.name == name)
        return step.values.get(name, next(defaults, None))

    @property
    def is_whole(self) -> bool:
        """Whether the user has removed none of its layers."""
        return not any(map(sip.isdeleted, self.layers.values()))


def still_there(finished: FinishedRun | None) -> FinishedRun:
    """The run itself, once it is known that the user has removed none of its layers."""
    if finished is None or not finished.is_whole:
        raise InputError(tr("The layers of this result have been removed. Run again."))
    return finished


class Summary(NamedTuple):
    """What the result page shows of a run."""

    heading: str
    text: str
    chart: Chart
    listing: Listing = Listing()  # below the chart


class FollowUp(NamedTuple):
    """A button on the result page. What `action` returns, if anything, is shown as a message."""

    text: str
    icon: str
    action: Callable[[FinishedRun], str | None]
    needs_map: bool = False  # the wizard then gets out of the way
    needs_unedited: bool = False  # it is about the result as the page shows it
    menu: str = ""  # the title of a drop-down button that it shares with others
    mends: bool = False  # it needs only a plan's units, so it works when the figures do not
    saves: bool = False  # the result's layers then read files
    is_offered: Callable[[FinishedRun], bool] | None = None  # if it is not for every result


class WayOn(NamedTuple):
    """A button that changes some settings after a run has failed, and runs again."""

    text: str
    settings: dict[str, Any]


class Task:
    """What the wizard can be used for: pages of settings, the steps to run, and a summary."""

    id: str
    title: str
    run_text: str
    redrawn: str  # the layer that the result draws again, and that would show through it
    decided: str  # the output that holds the decisions, which the user may then edit
    sample_edition = ""  # in the file's name: projects may still use the file of an older sample
    makes_plans = False  # its result page then shows any plan of the project, as it is now
    # What a new plan starts from, where that is not the default. Stored settings never get these.
    fresh: Mapping[str, Any] = MappingProxyType({})
    road_times: RoadTimes | None = None  # for a task that can use roads
    form: Form
    pages: list[FormPage]
    follow_ups: list[FollowUp]

    @property
    def needs_units(self) -> bool:
        """Whether the user has to choose a layer of units."""
        return True

    @property
    def is_begun(self) -> bool:
        """Whether anything is chosen that the project should remember."""
        return self.form["INPUT"] is not None or not self.needs_units

    def steps(self) -> list[RunStep]:
        """The algorithms to run for the present settings."""
        raise NotImplementedError

    def summary(self, finished: FinishedRun) -> Summary:
        """What to show of a run that succeeded."""
        raise NotImplementedError

    def may_run(self) -> bool:
        """Whether a run can start at once. If not, the task has asked the user something."""
        return True

    def keep(self, finished: FinishedRun) -> None:
        """Note in the project what `reopened` needs of a run."""

    def reopened(self, iface: Any) -> FinishedRun | None:
        """The result to carry on from in a project that has just been opened, if it is no plan."""
        return None

    def was_edited(self, finished: FinishedRun) -> bool:
        """Whether a result was edited before the page came to show it."""
        return False

    def ways_on(self, error: str) -> list[WayOn]:
        """What may be tried at a click after this error."""
        return []

    def result_name(self, number: int) -> str:
        """The name for the group of layers, and the folder, of the run with this number."""
        raise NotImplementedError

    def sample_file(self) -> Path:
        """Where the sample is kept, once it has been written."""
        return profile_folder() / "samples" / f"{self.id}{self.sample_edition}.gpkg"

    def sample_step(self) -> RunStep:
        """The job that writes `sample_file`."""
        return RunStep(SAMPLE, {"PATH": str(self.sample_file())})

    def use_sample(self) -> None:
        """Add the sample's layers to the project, and fill in the pages."""
        raise NotImplementedError

    def sample_layer(self, layer: str, name: str) -> StoredLayer:
        """A layer of `sample_file`, as settings store it."""
        return {"id": "", "name": name, "source": f"{self.sample_file()}|layername={layer}"}
