from django.urls import path

from proctor import views

urlpatterns = [
    path("projects/<int:pk>/curves/", views.curve_list, name="curve_list"),
    path("equipment/zav.pdf", views.zav_tables, name="zav_tables"),
]
