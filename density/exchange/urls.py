from django.urls import path

from density.exchange import views

urlpatterns = [
    path("import/<slug:what>/", views.import_upload, name="import"),
    path("import/<slug:what>/template.csv", views.import_template, name="import_template"),
    path("imports/<uuid:uid>/", views.import_preview, name="import_preview"),
    path("projects/<int:pk>/samples/import/", views.import_samples_at_once, name="import_index_tests"),
    path("projects/<int:pk>/submit-drafts/", views.submit_drafts, name="submit_drafts"),
    path("projects/<int:pk>/export/<slug:what>.<slug:extension>", views.export, name="export"),
]
