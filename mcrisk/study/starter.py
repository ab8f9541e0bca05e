"""Studies to start from."""

import json
from functools import cache
from pathlib import Path

from mcrisk.arguments import argument
from mcrisk.errors import InputError, suggest
from mcrisk.outputs import Output
from mcrisk.study.json_schema import json_schema

STUDY_FILE, SCHEMA_FILE = "study.toml", "study.schema.json"
TEMPLATES = {
    file.stem: file for file in sorted((Path(__file__).parent / "starters").glob("*.toml"))
}


def write_starter(folder: Path, template: str, force: bool) -> Path:
    """Write a study, and the schema by which an editor can check it if none is there."""
    if template not in TEMPLATES:
        raise InputError(
            f"{argument('template')}: there is no '{template}'. {suggest(template, TEMPLATES)}"
        )
    texts = {STUDY_FILE: TEMPLATES[template].read_text(encoding="utf-8")}
    if not (folder / SCHEMA_FILE).exists():
        texts[SCHEMA_FILE] = _schema_text()
    Output(folder, None, texts, force=force).write(texts)
    return folder / STUDY_FILE


@cache
def _schema_text() -> str:
    return json.dumps(json_schema(), indent=1) + "\n"
