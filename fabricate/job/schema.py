"""JSON Schema of a job file, for editors."""

from typing import Any

from fabricate.job.model import Job
from fabricate.tiling.families import DEFAULT_VARIANT


def job_schema() -> dict[str, Any]:
    schema = Job.model_json_schema()
    keys = schema["properties"]
    # The short forms that `keys.py` and `fields.py` write out.
    for section in (schema, *schema["$defs"].values()):
        for key in section["properties"].values():
            key.pop("title", None)
            if key.get("type") == "array" and "items" in key:
                key["type"] = ["array", "string"]
    count = {"type": ["integer", "string"]}
    keys["quantities"]["anyOf"][0]["additionalProperties"] = {
        "type": ["integer", "string", "object"],
        "additionalProperties": count,
    }
    keys["materials"]["type"] = ["object", "array"]
    keys["materials"]["additionalProperties"] = {"anyOf": [{"$ref": "#/$defs/Material"}, {"type": "null"}]}
    keys["variant"]["default"] = DEFAULT_VARIANT
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": "fabricate job"}
