from django.urls import path

from proctor.views import curves, library, samples, zav

urlpatterns = [
    path("projects/<int:pk>/curves/", curves.curve_list, name="curve_list"),
    path("projects/<int:pk>/samples/", samples.sample_list, name="sample_list"),
    path("bench/", samples.bench, name="bench"),
    path("records/<uuid:uid>/bag.pdf", samples.label, name="sample_label"),
    path("curves/", library.curve_library, name="curve_library"),
    path("equipment/zav.pdf", zav.zav_tables, name="zav_tables"),
]
