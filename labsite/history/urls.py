from django.urls import path

from labsite.history import views

urlpatterns = [
    path("history/", views.history, name="history"),
    path("history/<slug:name>/", views.history, name="history_of"),
]
