"""A start-up hook. A frozen matplotlib has no lasting cache, and would list the system's fonts at every start."""

import os

os.environ.setdefault("MPL_IGNORE_SYSTEM_FONTS", "1")
