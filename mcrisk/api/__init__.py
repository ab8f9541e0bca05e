"""What the commands do, as functions. Each checks its input before it imports anything heavy."""

import os
from typing import TypeAlias

Place: TypeAlias = str | os.PathLike[str]
