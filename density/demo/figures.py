"""The agency's worked examples, as entries."""

# ATT-8 Figure 4: the actual volume at scale readings 10, 20, … 3000.
FIGURE_4_VOLUMES = """
9 18 28 37 46 55 64 74 83 92 102 111 121 130 140 149 159 169 178 188 198 207 217 227 237 247 257 267 276 286
296 306 315 325 334 344 354 363 373 382 393 403 413 423 433 443 453 463 473 483 493 503 513 522 532 542 551
561 571 581 591 601 611 621 631 641 651 661 671 681 690 700 710 719 729 739 749 758 768 778 788 798 808 819
829 839 849 860 870 880 890 899 909 918 928 937 947 956 966 975 985 995 1005 1015 1025 1035 1045 1055 1065
1075 1084 1094 1104 1114 1124 1133 1143 1153 1163 1172 1182 1192 1203 1213 1223 1233 1243 1253 1263 1273 1283
1292 1302 1312 1321 1331 1341 1350 1360 1370 1379 1389 1399 1409 1419 1429 1439 1448 1458 1468 1478 1488 1498
1509 1519 1529 1539 1549 1559 1569 1579 1589 1598 1608 1618 1628 1637 1647 1657 1667 1677 1687 1697 1707 1717
1727 1737 1747 1757 1767 1777 1787 1797 1807 1817 1826 1836 1846 1856 1866 1875 1885 1894 1904 1914 1923 1933
1942 1952 1961 1972 1982 1992 2002 2012 2022 2032 2042 2053 2063 2072 2082 2092 2102 2111 2121 2131 2140 2150
2160 2170 2180 2190 2200 2210 2220 2230 2240 2250 2260 2269 2279 2289 2299 2309 2319 2329 2339 2349 2359 2369
2379 2389 2398 2408 2418 2428 2438 2448 2458 2468 2478 2488 2498 2508 2518 2528 2538 2548 2559 2568 2578 2588
2598 2608 2618 2628 2638 2648 2658 2668 2678 2688 2698 2708 2718 2728 2738 2747 2757 2767 2777 2787 2797 2807
2817 2826 2836 2846 2856 2866 2876 2886 2896 2906 2916 2927 2937 2947 2957
"""
FIGURE_4 = [(10 * row, int(volume)) for row, volume in enumerate(FIGURE_4_VOLUMES.split(), 1)]

# ATT-23 Figure 2: lines B, G, H, I, J and K of each run.
FIGURE_2_RUNS = (
    ("5923.8", "0", "A", "375.9", "341.3", "38.2"),
    ("6042.6", "40", "B", "387.9", "345.6", "36.8"),
    ("6105.0", "80", "C", "400.3", "351.7", "37.9"),
    ("6112.6", "120", "D", "405.5", "350.5", "38.2"),
    ("6083.1", "160", "E", "406.8", "346.3", "36.3"),
)
RUN_COLUMNS = ("soil_mold_g", "water_added_g", "pan_number", "wet_soil_pan_g", "dry_soil_pan_g", "pan_g")
FIGURE_2 = {
    "source": "Borrow Pit #3",
    "soil_class": "CI",
    "relative_density": "2.75",
    "mold_g": "4164.3",
    "peak_max_dry_density": "1785",
    "peak_optimum_moisture_pct": "15.8",
    "peak_reason": "As drawn by hand on ATT-23 Figure 2.",
    "remarks": "The worked example of ATT-23 Figure 2.",
    **{
        f"runs-{number}-{column}": value
        for number, run in enumerate(FIGURE_2_RUNS, 1)
        for column, value in zip(RUN_COLUMNS, run, strict=True)
    },
}

FIGURE_3 = {
    "station": "10+816",
    "offset": "1.5m Rt.cl",
    "depth": "grade",
    "soil_class": "CI",
    "estimated_moisture": "OPT",
    "estimated_compaction": "100+",
    "initial_reading": "90",
    "final_reading": "1305",
    "soil_rocks_container_g": "2716.1",
    "rocks_g": "26.0",
    "container_g": "286.8",
    "wet_soil_pan_g": "504.5",
    "dry_soil_pan_g": "442.1",
    "pan_g": "127.1",
    "remarks": "The worked example of ATT-8 Figure 3. Dark brown sandy clay from borrow pit 5.",
    "compaction_equipment": "Two 1.5 m sheepsfoot rollers, two blades, one cat and scraper",
}
