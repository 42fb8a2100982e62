from django.urls import path

from labsite.projects import views

urlpatterns = [
    path("projects/", views.project_list, name="project_list"),
    path("projects/new/", views.project_edit, name="project_new"),
    path("projects/<int:pk>/edit/", views.project_edit, name="project_edit"),
]
