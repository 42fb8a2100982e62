"""Models whose every change leaves a line of history, through django-simple-history."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from django.apps import apps
from django.db import models, transaction
from simple_history.models import HistoricalRecords

from labsite.history.columns import plain


class HistoryLine(models.Model):
    user_name = models.CharField(max_length=100, blank=True, help_text="As it was then.")
    extras = models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")

    class Meta:
        abstract = True


def history_of_all_but(*columns: str) -> Any:
    return HistoricalRecords(excluded_fields=list(columns), bases=[HistoryLine])


@contextmanager
def lab_locked() -> Iterator[None]:
    """The lock that moves take. A lab that is being set up has no row to lock yet."""
    with transaction.atomic():
        list(apps.get_model("accounts", "Lab").objects.select_for_update().values_list("pk"))
        yield


class KeepsHistory(models.Model):
    """Each such model declares `history = history_of_all_but(...)`."""

    HISTORY_TITLE: ClassVar[str]
    history: Any

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        tracked, only = {field.name for field in self.history.model.tracked_fields}, kwargs.get("update_fields")
        if only is not None and not tracked & set(only):
            return self._save_quietly(*args, **kwargs)
        with lab_locked():
            last = self.last_line() if self.pk else None
            if last and self.agrees_with(last):
                return self._save_quietly(*args, **kwargs)
            super().save(*args, **kwargs)

    def _save_quietly(self, *args: Any, **kwargs: Any) -> None:
        self.skip_history_when_saving = True
        try:
            super().save(*args, **kwargs)
        finally:
            del self.skip_history_when_saving

    def extras(self) -> dict[str, Any]:
        """What its history should hold beyond its own columns."""
        return {}

    def extra_in_words(self, name: str, value: Any) -> str:
        return str(value)

    def last_line(self) -> Any:
        return self.history.order_by("-history_id").first()

    def agrees_with(self, line: Any) -> bool:
        def said(row: Any) -> list[Any]:
            return [plain(field.to_python(getattr(row, field.attname))) for field in line.tracked_fields]

        return line.history_type != "-" and said(self) == said(line) and plain(self.extras()) == line.extras


def tracked_models() -> list[Any]:
    return [model for model in apps.get_models() if issubclass(model, KeepsHistory)]
