from django.urls import path

from labsite.status import views

urlpatterns = [
    path("health/", views.health, name="health"),
    path("health/web/", views.web_health, name="web_health"),
    path("status/", views.status, name="status"),
]
