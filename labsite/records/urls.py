from django.urls import path

from labsite.records.views import attachments, deciding, editing, printing, queue, reviewing

urlpatterns = [
    path("review/", queue.queue, name="review_queue"),
    path("review/affected/", deciding.affected_records, name="affected"),
    path("review/after/<uuid:uid>/", queue.skip, name="review_next"),
    path("records/new/<slug:key>/", editing.create, name="record_new"),
    path("records/<uuid:uid>/", reviewing.detail, name="record"),
    path("records/<uuid:uid>/edit/", editing.edit, name="record_edit"),
    path("records/<uuid:uid>/move/", reviewing.move, name="record_move"),
    path("records/<uuid:uid>/sheet.pdf", printing.sheet, name="record_pdf"),
    path("records/<uuid:uid>/plot.svg", printing.plot, name="record_plot"),
    path("records/<uuid:uid>/attach/", attachments.add, name="record_attach"),
    path("attachments/<uuid:uid>/", attachments.download, name="attachment"),
]
