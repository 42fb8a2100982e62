from django.urls import path

from equipment.views import items

urlpatterns = [
    path("equipment/", items.item_list, name="item_list"),
    path("equipment/new/", items.item_edit, name="item_new"),
    path("equipment/<int:pk>/", items.item_detail, name="item"),
    path("equipment/<int:pk>/edit/", items.item_edit, name="item_edit"),
]
