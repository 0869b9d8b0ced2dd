"""The published worked examples."""

import json
from pathlib import Path

REFERENCE = Path(__file__).parents[1] / "reference"
EXAMPLES = json.loads((REFERENCE / "published_examples.json").read_text(encoding="utf-8"))
OIML_R22 = json.loads((REFERENCE / "oiml_r22.json").read_text(encoding="utf-8"))
