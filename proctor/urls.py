from django.urls import path

from proctor import views

urlpatterns = [path("projects/<int:pk>/curves/", views.curve_list, name="curve_list")]
