from django.urls import path

from labsite.jobs import views

urlpatterns = [
    path("jobs/<uuid:uid>/", views.job_page, name="job"),
    path("jobs/<uuid:uid>/file/", views.job_file, name="job_file"),
]
