from django.urls import path

from density.views import field_tests, home

urlpatterns = [
    path("", home.home, name="home"),
    path("projects/<int:pk>/", field_tests.test_list, name="project"),
    path("projects/<int:pk>/tests/", field_tests.test_list, name="test_list"),
    path("projects/<int:pk>/tests/sheets.pdf", field_tests.test_sheets, name="test_sheets"),
]
