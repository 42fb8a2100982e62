from labsite.records.lists import RecordFilter


class FieldTestFilter(RecordFilter):
    SEARCHED = (*RecordFilter.SEARCHED, "depth")
    SORTS = RecordFilter.SORTS | {
        "station": "station",
        "lift": "lift",
        "moisture": "moisture_pct",
        "density": "dry_density",
        "compaction": "compaction_pct",
    }
