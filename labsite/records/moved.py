"""Modules that programs know by an earlier name. That name gives the very module that took its place."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

FOLDERS = {
    "facts": ("basis",),
    "working": ("calculating", "changes", "entry", "evaluation", "registry"),
    "life": ("affected", "attaching", "bulk", "moves", "refusals", "rules", "starting", "storing"),
    "showing": ("grids", "layout", "lists", "paper"),
    "guarding": ("freezing", "guards"),
}
MOVED = {f"{__package__}.{name}": f"{__package__}.{folder}.{name}" for folder in FOLDERS for name in FOLDERS[folder]}


class EarlierNames(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
