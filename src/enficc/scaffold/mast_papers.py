"""The files that describe a site's measurements, told from the measurements by their content."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field

from enficc.base import files, limits
from enficc.base.channels import COLOMBIA_UTC_OFFSET_H
from enficc.base.errors import InputError
from enficc.plant.fault_tables import is_of_faults, read_faults
from enficc.readers.mast.iea43 import is_iea43, read_iea43
from enficc.readers.mast.instruments import Instruments

_LARGEST_BYTES = 32 * limits.MEBIBYTE


@dataclass
class MastPapers:
    measurements: list[str] = field(default_factory=list)
    instruments_file: str | None = None
    """In the IEA Task 43 data model."""
    instruments: Instruments = field(default_factory=Instruments)
    faults_files: list[str] = field(default_factory=list)
    """Flagging logs, and tables of faulty periods."""


def sorted_by_kind(site: Sequence[str]) -> MastPapers:
    """Each is read, so that a bad one is refused by its own name."""
    papers = MastPapers()
    for location in site:
        is_small_file = os.path.isfile(location) and os.path.getsize(location) <= _LARGEST_BYTES
        data = files.read_bytes(location) if is_small_file else b""
        if is_iea43(data):
            if papers.instruments_file is not None:
                raise InputError("init_mast_papers.two", files=[papers.instruments_file, location])
            papers.instruments_file, papers.instruments = location, read_iea43(data, location, "site")
        elif data and is_of_faults(data, location):
            read_faults(data, location, COLOMBIA_UTC_OFFSET_H, is_declared=False)
            papers.faults_files.append(location)
        else:
            papers.measurements.append(location)
    if site and not papers.measurements:
        raise InputError("init_mast_papers.alone", files=list(site))
    return papers
