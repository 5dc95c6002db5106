"""The description's JSON Schema, for editors. Run this module to write the shipped copy."""

import json
from pathlib import Path

from harness.inputs.descriptions.schema import DescriptionTable

FILE = Path(__file__).parents[2] / "data" / "description.schema.json"


def schema_text() -> str:
    """The schema of the model as it is now."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(dialect | DescriptionTable.model_json_schema(), indent=2) + "\n"


if __name__ == "__main__":
    FILE.write_text(schema_text())
