"""Write the JSON Schemas of the project file and of results.json to docs/schemas."""

import json
from pathlib import Path

from pydantic.json_schema import GenerateJsonSchema

from icebelt import Project, Results

FOLDER = Path(__file__).parents[1] / "docs" / "schemas"
BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


class Untitled(GenerateJsonSchema):
    def field_title_should_be_set(self, schema):
        return False


class AsToml(Untitled):
    """TOML has no null, and a list that icebelt reads with a function may be one item."""

    def nullable_schema(self, schema):
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema):
        found = super().default_schema(schema)
        return {key: value for key, value in found.items() if (key, value) != ("default", None)}

    def function_before_schema(self, schema):
        found = super().function_before_schema(schema)
        if found.get("type") != "array":
            return found
        return {"anyOf": [found, found.get("items") or found["prefixItems"][-1]]}

    def generate_inner(self, schema):
        return {
            BOUNDS.get(key, key): value for key, value in super().generate_inner(schema).items()
        }


def schemas():
    """Each file's text, by its name."""
    found = {
        "project": Project.model_json_schema(schema_generator=AsToml),
        "results": Results.model_json_schema(schema_generator=Untitled, mode="serialization"),
    }
    head = {"$schema": GenerateJsonSchema.schema_dialect}
    return {
        f"{name}.schema.json": json.dumps(head | schema, indent=1, ensure_ascii=False) + "\n"
        for name, schema in found.items()
    }


if __name__ == "__main__":
    for name, text in schemas().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
