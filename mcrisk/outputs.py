"""The one rule for writing: replace only what mcrisk wrote and nobody has edited, never an input.

To know its files again, each command leaves their checksums beside them, as `sha256sum` would.
"""

import hashlib
import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO, TypeAlias, cast

from mcrisk.arguments import argument
from mcrisk.errors import InputError
from mcrisk.folders import Content, check_writable, write_content, write_together, writing

# By file name, the SHA-256 that the file had when it was written.
Checksums: TypeAlias = dict[str, str]
# For a file of mcrisk's that cannot be shown to be unedited.
UNVERIFIED = "0" * 64
_CHECKSUM_LINE = re.compile(r"^([0-9a-f]{64})  (.+)$", re.MULTILINE)


@dataclass(frozen=True)
class Output:
    """The files that one command is to write into a folder.

    Attributes:
        writer: whose files they are, so that one command does not replace another's. With None
            they become the user's at once, and no checksums are kept.
        names: the files that it may write.
        inputs: what the command reads. Not even `force` replaces those.
        removes_stale: whether the writer's earlier files go, if they are not written again.
        recognise: finds the writer's files in a folder that has no checksums.
    """

    folder: Path
    writer: str | None
    names: Collection[str]
    inputs: Collection[Path] = ()
    force: bool = False
    removes_stale: bool = True
    recognise: Callable[[Path], Checksums] | None = None

    def check(self) -> None:
        """Refuse now what `write` would refuse, so that no work is wasted."""
        check_writable(self.folder)
        with writing(self.folder):
            self._refuse_losses(self.names, self._earlier())

    def write(self, files: Mapping[str, Content]) -> None:
        """All or nothing. It checks again, since a file may have been edited during the work."""
        with writing(self.folder):
            earlier = self._earlier()
            stale = self._refuse_losses(files, earlier)
        checksums = {} if self.removes_stale else earlier

        def write_and_sum(name: str, stream: BinaryIO) -> None:
            write_content(files[name], stream)
            checksums[name] = sha256_in(stream)

        def write_checksums(stream: BinaryIO) -> None:
            stream.writelines(f"{checksums[name]}  {name}\n".encode() for name in sorted(checksums))

        contents: dict[str, Content] = {name: partial(write_and_sum, name) for name in files}
        if self.writer:
            contents[self._checksum_file.name] = write_checksums
        write_together(self.folder, contents, stale)

    @property
    def _checksum_file(self) -> Path:
        return self.folder / f".{self.writer}.mcrisk.sha256"

    def _earlier(self) -> Checksums:
        if self.writer and self._checksum_file.is_file():
            text = self._checksum_file.read_text("utf-8", "replace")
            if lines := _CHECKSUM_LINE.findall(text):
                return {name: digest for digest, name in lines if Path(name).name == name}
        return self.recognise(self.folder) if self.recognise else {}

    def _refuse_losses(self, written: Collection[str], earlier: Checksums) -> list[str]:
        """Returns the stale files, which would pass for new results if they stayed."""
        stale = [
            name
            for name in (earlier if self.removes_stale else ())
            if name not in written and not self._is_input(self.folder / name)
        ]
        if problems := list(self._losses(written, stale, earlier)):
            raise InputError(*problems)
        return stale

    def _losses(
        self, written: Collection[str], stale: Collection[str], earlier: Checksums
    ) -> Iterator[str]:
        for name in (*written, *stale):
            file = self.folder / name
            if file.is_dir():
                yield f"{file}: is a folder. Move it, or write elsewhere."
            elif self._is_input(file):
                yield f"{file}: is an input, and is never replaced. Write elsewhere."
            elif file.exists() and not self.force and not has_checksum(file, earlier.get(name)):
                reason = "was not written by this command" if self.writer else "is already there"
                if name in earlier:
                    reason = "may have been edited since mcrisk wrote it"
                yield (
                    f"{file}: {reason}. Move it, write elsewhere, or add "
                    f"{argument('force', True)} to {'remove' if name in stale else 'replace'} it."
                )

    def _is_input(self, file: Path) -> bool:
        for source in self.inputs:
            with suppress(OSError, ValueError):  # one of the two is not there
                if file.samefile(source):
                    return True
        return False


def one_file(file: Path, inputs: Collection[Path], force: bool) -> Output:
    """For a file that the user names."""
    return Output(file.parent, file.name, [file.name], inputs, force)


def sha256_in(stream: BinaryIO) -> str:
    stream.seek(0)
    return hashlib.file_digest(cast(io.BufferedReader, stream), "sha256").hexdigest()


def checksum_of(file: Path) -> str:
    with file.open("rb") as stream:
        return sha256_in(stream)


def has_checksum(file: Path, expected: str | None) -> bool:
    return expected is not None and file.is_file() and checksum_of(file) == expected
