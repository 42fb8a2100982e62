from django.urls import include, path

from density.views import acceptance, areas, field_tests, home, overview, preliminary, table_entry

urlpatterns = [
    path("", home.home, name="home"),
    path("field/", include("density.field.urls")),
    path("", include("density.exchange.urls")),
    path("next-step/", home.next_step, name="next_step"),
    path("tests/", field_tests.test_search, name="test_search"),
    path("projects/<int:pk>/visits/", field_tests.visit_list, name="visit_list"),
    path("records/<uuid:uid>/preliminary/", preliminary.preliminary, name="preliminary"),
    path("failures/", acceptance.failure_list, name="failure_list"),
    path("records/<uuid:uid>/accept/", acceptance.failure_accept, name="failure_accept"),
    path("projects/<int:pk>/", overview.overview, name="project"),
    path("projects/<int:pk>/pictures/<slug:name>.svg", overview.picture, name="project_picture"),
    path("projects/<int:pk>/tests/", field_tests.test_list, name="test_list"),
    path("projects/<int:pk>/tests/sheets.pdf", field_tests.test_sheets, name="test_sheets"),
    path("projects/<int:pk>/tests/table/<slug:key>/", table_entry.table_entry, name="table_entry"),
    path("projects/<int:pk>/areas/", areas.area_list, name="area_list"),
    path("projects/<int:pk>/areas/new/", areas.area_edit, name="area_new"),
    path("projects/<int:pk>/areas/<int:area>/", areas.area_edit, name="area_edit"),
    path("plans/<uuid:uid>.jpg", areas.plan, name="plan"),
    path("projects/<int:pk>/specifications/", acceptance.specification_list, name="specification_list"),
    path("projects/<int:pk>/specifications/new/", acceptance.specification_edit, name="specification_new"),
    path("projects/<int:pk>/specifications/copy/", acceptance.specification_copy, name="specification_copy"),
    path(
        "projects/<int:pk>/specifications/<int:specification>/",
        acceptance.specification_edit,
        name="specification_edit",
    ),
]
