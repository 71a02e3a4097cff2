"""Names of files in an archive, which may be unpacked on any system."""

import re
from pathlib import PureWindowsPath

_REFUSED = re.compile(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def portable_name(name: str) -> str:
    """Return a file's name with `_` for whatever Windows refuses in one."""
    name = _REFUSED.sub("_", name)
    return f"_{name}" if _DEVICE.match(name) else name


def stays_inside(name: str) -> bool:
    """Say whether a path leads to a file within its folder, on Unix and on Windows."""
    path = PureWindowsPath(name)
    return not (path.anchor or ".." in path.parts or "\\" in name)
