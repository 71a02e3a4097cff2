"""What fishing forage fish costs their predators.

The public API is listed in `__init__.pyi`. Each name is imported when it is first used, so that
commands start fast.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
