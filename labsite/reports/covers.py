"""What every kind of report prints of itself."""

import segno

from labsite.accounts.models import Lab
from labsite.reports.models import Report


def proof_of(report: Report, lab: Lab) -> dict[str, str]:
    address = lab.link(report.proof_path)
    return {"proof": address, "qr": segno.make_qr(address, error="m").svg_data_uri(border=2)}
