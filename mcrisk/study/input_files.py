"""The files that a study needs, which no command may replace."""

from pathlib import Path

from mcrisk.outputs import has_checksum
from mcrisk.study.model import Study


def input_files(study: Study, out: Path) -> list[Path]:
    """Those that were read, and those that it names and has no use for yet.

    A study in saved results no longer knows where its files were, so they are looked for in `out`.
    """
    if not study.working_folder.is_absolute():
        beside = {out / Path(name).name: digest for name, digest in study.input_hashes.items()}
        return [file for file, digest in beside.items() if has_checksum(file, digest)]
    files = [study.working_folder / name for name in study.input_hashes]
    for variant in (study, *study.scenarios.values()):
        for entries in (variant.layers.shared, *variant.layers.options.values()):
            for path, entry in entries.items():
                if variant.schema.is_file(path):
                    names = entry.value if isinstance(entry.value, list) else [entry.value]
                    files += [study.working_folder / entry.folder / str(name) for name in names]
    return files
