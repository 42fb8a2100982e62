import sys

from labsite.records.moved import EarlierNames

sys.meta_path.append(EarlierNames())
