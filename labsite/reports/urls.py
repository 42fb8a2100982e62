from django.urls import path

from labsite.reports import distribution, ready, views

urlpatterns = [
    path("projects/<int:pk>/reports/", views.report_list, name="report_list"),
    path("projects/<int:pk>/reports/new/", views.report_new, name="report_new"),
    path("projects/<int:pk>/distribution/", distribution.distribution, name="distribution"),
    path("reports/ready/", ready.issue_ready, name="issue_ready"),
    path("reports/<uuid:uid>/", views.report_detail, name="report"),
    path("reports/<uuid:uid>/move/", views.report_move, name="report_move"),
    path("reports/<uuid:uid>/report.pdf", views.report_file, name="report_file"),
    path("records/<uuid:uid>/report/", views.report_about, name="report_about"),
    path("proof/<slug:token>/", views.proof, name="proof"),
]
