"""The words in the headings of agencies' tables, as patterns.

They are in English, French, Spanish, Dutch and German, without accents.
"""

from ..demand.headings import HOURS

STAFF = (
    r"nurses?|staff|employee|emp|worker|carer|caregiver|clinician|personnel|payroll|infirmi\w+"
    r"|soignant\w*|salarie\w*|intervenant\w*|agent|enfermer\w+|emplead\w+|verple\w+|medewerk\w+"
    r"|personeel\w*|mitarbeiter\w*|pflegekraft|personal\w*|matricule"
)
NAME = r"names?|surname|nom|nombre|naam|\w+name"
ROLE = (
    r"role|job|position|title|grade|discipline|profession|type|category|function|fonction|metier"
    r"|poste|categorie|categoria|puesto|cargo|rol|functie|beroep|funktion|beruf|rolle"
)
QUALIFICATION = r"qualification|kwalificatie|qualifikation"
KIND = rf"{ROLE}|{QUALIFICATION}|{STAFF}|kind|service|level|tipo|soort|kategorie"
TEAM = r"teams?|districts?|area|zone|zona|sect(eu|o)r|equip[eo]|distrito|wijk|ploeg|bezirk"
MOST = r"max\w*|most|limite?|cap|ceiling|plafond|hochst\w*|hoechst\w*"
NOT_CONTRACT = r"min\w*|overtime|extra|supp\w*|sup|leave|holiday|worked|rate|start|end|pay|cost"
CONTRACT = r"contract\w*|contrat\w*|vertrag\w*|\w*arbeitszeit|temps de travail|jornada"
MOST_HOURS = rf"^({MOST})$|(?=.*\b({MOST})\b).*\b({HOURS}|{CONTRACT})"
SHARE = rf"{CONTRACT}|fte|etp|vte|quotite|deeltijd\w*"
PRIVATE = (
    r"phone|tel\w*|mobile|contact|gsm|portable|movil|mail|email|date|datum|fecha|birth|house|ni"
    r"|insurance|securite|bsn|account"
)
FORMER = r"prev\w*|former|ancien\w*|precedent\w*|vorige|anterior|backup"
SKILL = (
    rf"skills?|compet\w+|kompetenz\w*|({QUALIFICATION})s?|certif\w+|train\w+|speciali\w+"
    r"|habilidad\w*|vaardig\w+|fahigkeit\w*|kenntnisse"
)
NEED = rf"{SKILL}|needs?|needed|requi\w+|besoins?|necesi\w+|nodig|behoefte\w*|bedarf|benotig\w*"
LANGUAGE = r"languages?|lang|speaks?|spoken|langues?|idiomas?|lenguas?|taal|talen|\w*sprachen?"
NOT_WITH = (
    r"not with|avoid|exclu\w+|do not|never|banned|barred|blocked|incompatib\w+|refus\w+|pas avec"
    r"|ne pas|eviter|evitar|no con|niet met|nicht mit"
)
NEGATION = r"not|non|pas|sans|sauf|except|without|sin|niet|geen|nicht|ohne|kein\w*"
CURRENT = rf"{STAFF}|assigned|allocated|referent\w*|rn|aide"
UNIT = (
    r"units?|commune|tract|town|city|municip\w+|county|post\w*|zip|ville|localite|gemeente|gemeinde"
    r"|ort|plz|nis|insee|sect(eu|o)r|area|zone|base"
)
