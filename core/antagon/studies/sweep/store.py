"""A sweep's checkpoint: its record, and each point's sum so far. SQLite keeps the file whole through a kill."""

import io
import json
import os
import sqlite3
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

import numpy as np

from antagon.errors import AntagonError, InputError
from antagon.io.locks import has_byte_locks
from antagon.io.outputs import atomic_write, remove_file
from antagon.studies.sweep.record import Record
from antagon.studies.sweep.study import Arrays

STORE_FILE = "sweep.db"
_FORMAT = 1


class Unreadable(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} is damaged, or is from a newer antagon. Choose another --out, or add --overwrite to start afresh."
        )


class Store:
    """Only the holder of the folder's lock may write."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / STORE_FILE

    def create(self, record: Record) -> None:
        remove_file(self.path)
        remove_file(self.path.with_name(f"{STORE_FILE}-journal"))
        with atomic_write(self.path) as temporary, self._transaction(temporary) as database:
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("PRAGMA synchronous = OFF")
            database.execute("CREATE TABLE sweep (format INTEGER, record TEXT)")
            database.execute("CREATE TABLE sums (point INTEGER PRIMARY KEY, runs INTEGER, npz BLOB)")
            database.execute("INSERT INTO sweep VALUES (?, ?)", (_FORMAT, json.dumps(record)))

    def record(self, *, peek: bool = False) -> Record | None:
        """Without the folder's lock, only `peek`: it leaves a running sweep's journal alone."""
        if not self.path.exists():
            return None
        with self._reading(peek) as database:
            [(text,)] = database.execute("SELECT record FROM sweep WHERE format = ?", (_FORMAT,))
            stored = json.loads(text)
            return {name: stored[name] for name in ("study", "version", "points", "settings", "options")}

    def sums(self) -> Iterator[tuple[int, int, Arrays]]:
        """Each begun point's number, how many of its runs are done, and their sum."""
        with self._reading() as database:
            for point, runs, npz in database.execute("SELECT point, runs, npz FROM sums"):
                with np.load(io.BytesIO(npz), allow_pickle=False) as arrays:
                    yield point, runs, dict(arrays)

    def save(self, sums: Iterable[tuple[int, int, Arrays]]) -> None:
        rows = ((point, runs, _npz(arrays)) for point, runs, arrays in sums)
        with self._transaction(self.path) as database:
            database.executemany("INSERT OR REPLACE INTO sums VALUES (?, ?, ?)", rows)

    @contextmanager
    def _reading(self, peek: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            with closing(_connect(self.path, peek)) as database:
                yield database
        except (sqlite3.Error, zipfile.BadZipFile, ValueError, KeyError, TypeError, EOFError):
            raise Unreadable(self.path) from None

    @contextmanager
    def _transaction(self, path: Path) -> Iterator[sqlite3.Connection]:
        try:
            with closing(_connect(path)) as database, database:
                yield database
        except sqlite3.Error as error:
            raise AntagonError(
                f"Cannot write {self.path}: {error}. Check the free space and the permissions, then run the same "
                "command again."
            ) from None


def _connect(path: Path, peek: bool = False) -> sqlite3.Connection:
    """On a disk without locks SQLite must be told to do without. The folder's lock keeps other writers away."""
    options = "immutable=1" if peek else "" if path.exists() and has_byte_locks(path) else "nolock=1"
    return sqlite3.connect(f"file:{quote(os.fsencode(path), safe='')}?{options}", uri=True)


def _npz(arrays: Arrays) -> bytes:
    file = io.BytesIO()
    np.savez(file, **arrays)  # type: ignore[arg-type]
    return file.getvalue()
