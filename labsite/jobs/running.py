"""Starting background jobs, and running them in the worker."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core.files.storage import default_storage
from django.utils import timezone

from labsite.accounts.models import Lab, User
from labsite.files import store
from labsite.jobs.models import LEASE, Job
from labsite.records.life.refusals import Refused
from labsite.worker import leased

KEPT_FOR = timedelta(days=7)
MOST_ATTEMPTS = 8
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Product:
    """A file to download, or a page to go on to."""

    file_name: str = ""
    content: bytes = b""
    next_url: str = ""
    message: str = ""


Maker = Callable[[Job], Product]
MAKERS: dict[str, Maker] = {}


def maker(name: str) -> Callable[[Maker], Maker]:
    """Registers a kind of job. It must be safe to run again, since a worker can die at any point."""

    def register(function: Maker) -> Maker:
        MAKERS[name] = function
        return function

    return register


def start_job(user: User, name: str, title: str, /, **arguments: Any) -> Job:
    """Asking again for what is still waiting gives the same job."""
    waiting = Job.objects.filter(user=user, maker=name, state=Job.State.WAITING)
    same = next((job for job in waiting if job.arguments == arguments), None)
    return same or Job.objects.create(user=user, maker=name, title=title[:200], arguments=arguments)


def run_next() -> bool:
    now = timezone.now()
    free = Job.objects.filter(state=Job.State.WAITING, held_until__lte=now)
    job = free.select_related("user").order_by("pk").first()
    if job is None:
        return False
    if free.filter(pk=job.pk).update(held_until=now + LEASE, attempts=job.attempts + 1):
        row = Job.objects.filter(pk=job.pk)
        with Lab.current().localized(), leased(row, "held_until", LEASE):
            outcome = _run(job)
        row.update(**outcome)
    return True


def _run(job: Job) -> dict[str, Any]:
    if job.attempts >= MOST_ATTEMPTS:
        return {"state": Job.State.FAILED, "message": "The worker stopped each time that it tried this."}
    try:
        product = MAKERS[job.maker](job)
        file = store("jobs", product.content) if product.file_name else ""
    except Refused as refusal:
        return {"state": Job.State.FAILED, "message": str(refusal)}
    except KeyboardInterrupt:
        raise
    except BaseException:
        log.exception("Job %s failed", job.uid)
        return {"state": Job.State.FAILED, "message": "Something went wrong. The server's log has the details."}
    made = {"file": file, "file_name": product.file_name, "next_url": product.next_url, "message": product.message}
    return {"state": Job.State.DONE, "percent": 100, **made}


def forget_old_job() -> bool:
    job = Job.objects.exclude(state=Job.State.WAITING).filter(held_until__lt=timezone.now() - KEPT_FOR).first()
    if job is None:
        return False
    job.delete()
    upload = job.arguments.get("upload")
    shared = upload and Job.objects.filter(arguments__upload=upload).exists()
    for name in filter(None, [job.file, not shared and upload]):
        default_storage.delete(name)
    return True
