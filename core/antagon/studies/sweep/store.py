"""A sweep's memory: its record, and each point's sum so far. SQLite keeps the file whole through a kill."""

import io
import json
import sqlite3
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from antagon.errors import AntagonError, InputError
from antagon.io.outputs import written_whole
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
        self.path.unlink(missing_ok=True)
        self.path.with_name(f"{STORE_FILE}-journal").unlink(missing_ok=True)
        with written_whole(self.path) as temporary, self._transaction(temporary) as database:
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("PRAGMA synchronous = OFF")
            database.execute("CREATE TABLE sweep (format INTEGER, record TEXT)")
            database.execute("CREATE TABLE sums (point INTEGER PRIMARY KEY, runs INTEGER, npz BLOB)")
            database.execute("INSERT INTO sweep VALUES (?, ?)", (_FORMAT, json.dumps(record)))

    def record(self) -> Record | None:
        if not self.path.exists():
            return None
        with self._reading() as database:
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
    def _reading(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self.path)) as database:
                yield database
        except (sqlite3.Error, zipfile.BadZipFile, ValueError, KeyError, TypeError, EOFError):
            raise Unreadable(self.path) from None

    @contextmanager
    def _transaction(self, path: Path) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(path)) as database, database:
                yield database
        except sqlite3.Error as error:
            raise AntagonError(
                f"Cannot write {self.path}: {error}. Check the free space and the permissions, then run the same "
                "command again."
            ) from None


def _npz(arrays: Arrays) -> bytes:
    file = io.BytesIO()
    np.savez(file, **arrays)  # type: ignore[arg-type]
    return file.getvalue()
