"""Monte Carlo risk and sensitivity analysis of wind, hydrogen, battery and diesel power systems."""

import lazy_loader

from mcrisk.version import VERSION as __version__

# The public names are in `__init__.pyi`. Each is imported on first use, so that `mcrisk --help`
# loads none of the numeric stack.
__getattr__, _, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__ += ["__version__"]


def __dir__() -> list[str]:
    return list(__all__)
