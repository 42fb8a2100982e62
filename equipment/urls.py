from django.urls import path

from equipment.views import book, certifications, items, tares

urlpatterns = [
    path("equipment/", items.item_list, name="item_list"),
    path("equipment/new/", items.item_edit, name="item_new"),
    path("equipment/due/", items.due_list, name="due_list"),
    path("equipment/<int:pk>/", items.item_detail, name="item"),
    path("equipment/<int:pk>/edit/", items.item_edit, name="item_edit"),
    path("equipment/<int:pk>/events/new/", items.incident_new, name="incident_new"),
    path("equipment/events/<int:pk>/withdraw/", items.incident_withdraw, name="incident_withdraw"),
    path("equipment/tares/", tares.tares, name="tare_list"),
    path("equipment/tares/<int:pk>/", tares.tares, name="tare_edit"),
    path("certifications/", certifications.certification_list, name="certification_list"),
    path("certifications/new/", certifications.certification_edit, name="certification_new"),
    path("certifications/<uuid:uid>/", certifications.certification_edit, name="certification_edit"),
    path("certifications/<uuid:uid>/file/", certifications.certification_scan, name="certification_scan"),
    path("equipment/book/", book.calibration_book, name="calibration_book"),
    path("equipment/settings/", book.calibration_settings, name="calibration_settings"),
    path("records/<uuid:uid>/label.pdf", book.label, name="calibration_label"),
]
