def read_sample_tables(tables, answers):
    raise NotImplementedError
