"""Every method, by its kind, in the order of the window's tabs."""

from core.methods.base import AnyMethod
from core.methods.given.method import METHOD as GIVEN
from core.methods.mask.method import METHOD as MASK
from core.methods.multibeam.method import METHOD as MULTIBEAM
from core.methods.nulls.method import METHOD as NULLS
from core.methods.taper.method import METHOD as TAPER

_ALL: tuple[AnyMethod, ...] = (NULLS, MASK, MULTIBEAM, TAPER, GIVEN)
METHODS = {method.kind: method for method in _ALL}
