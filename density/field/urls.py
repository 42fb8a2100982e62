from django.urls import path

from density.field import views

urlpatterns = [
    path("", views.shell, name="field"),
    path("worker.js", views.worker, name="field_worker"),
    path("manifest.webmanifest", views.manifest, name="field_manifest"),
    path("kit/", views.field_kit, name="field_kit"),
    path("soil-photos/<uuid:uid>/", views.soil_photo, name="field_soil_photo"),
    path("held/", views.held_sheets, name="field_held"),
    path("rescue/", views.rescue, name="field_rescue"),
    path("sheets/<uuid:uid>/", views.send_sheet, name="field_sheet"),
    path("sheets/<uuid:uid>/photos/", views.send_photo, name="field_photo"),
]
