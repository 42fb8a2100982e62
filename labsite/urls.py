from django.urls import include, path

urlpatterns = [
    path("", include("labsite.status.urls")),
    path("", include("labsite.accounts.urls")),
    path("", include("labsite.projects.urls")),
    path("", include("labsite.records.urls")),
    path("", include("labsite.history.urls")),
    path("", include("labsite.jobs.urls")),
    path("", include("labsite.reports.urls")),
    path("", include("labsite.api.urls")),
    path("", include("equipment.urls")),
    path("", include("proctor.urls")),
    path("", include("density.urls")),
]
handler404 = "labsite.api.base.not_found"
