"""Where a plant's inputs are, so that no output lands on them."""

from collections.abc import Sequence

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.outputs import Inputs
from enficc.plant.load import PlantFile, load_plant
from enficc.plant.sources import Source


def inputs_of(loaded: PlantFile, given: Sequence[str] = (), *, but: Source | None = None) -> Inputs:
    """``given`` are series named in the call. They set the plant's own aside for one run, which are still inputs."""
    sources = [source for source in loaded.plant.series.sources if source is not but]
    series = [files.beside(loaded.location, file.path) for source in sources for file in source.files]
    return Inputs(
        [loaded.location], [file.location for file in loaded.contents], [*series, *map(files.absolute, given)]
    )


def inputs_at(plant_file: str, given: Sequence[str] = ()) -> Inputs:
    """Of a plant file that may not load."""
    try:
        return inputs_of(load_plant(plant_file), given)
    except InputError:
        return Inputs([files.absolute(plant_file)], series=list(map(files.absolute, given)))
