"""Every study, by its kind, in the order of the window's list."""

from core.studies import bandwidth, capacity, codebook, compare, scan_table, sweep, tolerance
from core.studies.base import AnyStudy

_ALL: tuple[AnyStudy, ...] = (
    sweep.STUDY,
    compare.STUDY,
    tolerance.STUDY,
    bandwidth.STUDY,
    capacity.STUDY,
    codebook.STUDY,
    scan_table.STUDY,
)
STUDIES = {study.kind: study for study in _ALL}
