"""The lab's stored files. A file is written whole before any row names it, and is never rewritten."""

import os
from typing import Any
from uuid import uuid4

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.http import FileResponse


class DurableStorage(FileSystemStorage):
    """A file is on the disk, not only in its cache, by the time the database says that it exists."""

    def _save(self, name: str, content: Any) -> str:
        name = super()._save(name, content)  # type: ignore[misc]
        for path in (self.path(name), self.path(name.rpartition("/")[0] or ".")):
            descriptor = os.open(path, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
        return name


def store(folder: str, content: bytes) -> str:
    """Returns the file's name in storage, which holds nothing that a user typed."""
    return default_storage.save(f"{folder}/{uuid4().hex}", ContentFile(content))


def read_stored(name: str) -> bytes:
    with default_storage.open(name) as file:
        return file.read()  # type: ignore[no-any-return]


def stored_download(name: str, file_name: str, *, inline: bool = False) -> FileResponse:
    """The content type follows `file_name`, whose ending Hardpan chose."""
    response = FileResponse(default_storage.open(name), as_attachment=not inline, filename=file_name)
    response.block_size = 256 * 1024
    return response
