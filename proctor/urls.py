from django.urls import path

from proctor.views import curves, zav

urlpatterns = [
    path("projects/<int:pk>/curves/", curves.curve_list, name="curve_list"),
    path("equipment/zav.pdf", zav.zav_tables, name="zav_tables"),
]
