"""The compactive effort of a curve. The same soil peaks several percent higher under the modified one."""

import re

STANDARD, MODIFIED = "standard", "modified"
EFFORTS = ((STANDARD, "Standard"), (MODIFIED, "Modified"))
HINT = "Standard: T 99, D698, ATT-23. Modified: T 180, D1557."
EFFORT_NOT_STATED = "effort-not-stated"
NAMES = {
    STANDARD: r"(standard|std\.?)(?! *(test|method|spec|practice))|spmdd|t\W?99|d\W?698|att\W?(19|20|23)|2[.,]5 ?kg",
    MODIFIED: r"mod(ified)?|mpmdd|t\W?180|d\W?1557|4[.,]54? ?kg",
}


def effort_named(text: str) -> str:
    """The effort that a method's or a specification's name gives. Empty if it gives none, or both."""
    found = [
        key
        for key, names in NAMES.items()
        if re.search(rf"(?<![a-z0-9])(astm|aashto)?({names})(?![0-9]|[a-z]{{2}})", text.lower())
    ]
    return found[0] if len(found) == 1 else ""
