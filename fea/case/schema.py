"""The JSON Schema of a case file. `python -m fea.case.schema` writes the shipped copy again."""

import json
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from fea.case.tables import Document

PATH = Path(__file__).with_name("case.schema.json")


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and editors show a key's own name better than a title made from it."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def generate() -> dict[str, Any]:
    schema = Document.model_json_schema(schema_generator=_ForToml)
    for table in schema["$defs"].values():
        if "const" in table["properties"].get("shape", {}):
            table["required"].insert(0, "shape")
    return {"$schema": _ForToml.schema_dialect, **schema}


if __name__ == "__main__":
    PATH.write_text(json.dumps(generate(), indent=1) + "\n", encoding="utf-8")
