"""Every word that the reader knows, in the main European languages.

Unless marked, a pattern matches whole words of text that has been lower-cased and stripped of accents.
"""

UNITS = {
    "seconds": r"s|secs?|seconds?|sekunden?|secondes|segundos|secondi",
    "minutes": r"mins|minut\w+",
    "hours": r"h|hrs?|hours?|\w*stunden|std|heures?|horas?|ore|uren|uur|timmar|timer|godzin\w*|hodin\w*|час\w*",
    "days": r"d|days?|tagen?|jours?|dias?|giorni|dagen|dagar|dni|дн\w+",
    "weeks": r"wks?|weeks?|wochen|semaines|semanas|settimane|weken",
    "months": r"months?|monate|mois|meses|mesi|maanden",
    "years": r"yrs?|years?|jahren?|ans|annees|anos|anni|jaren",
    "cycles": r"\w*cycles?|\w*zyklen|lastwechsel|ciclos|cicli|cycli|cykl\w*|цикл\w*",
    "revolutions": r"revolutions?|revs|umdrehungen",
    "km": r"km|kms|kilomet\w+",
    "miles": r"miles",
}
UNIT = "|".join(UNITS.values())
MULTIPLE = r"(?:thousands?|millions?|hundreds?) (?:of )?|10{2,} |k ?|kilo ?|mega ?"
TIME = (
    rf"{UNIT}|t|\w*times?|ttf|ctf|tbf|survt|meter reading|smr|age|lifes?|lives|lifespan|duration|"
    r"elapsed|mileage|distance|odometer|usage|runtime|"
    r"\w*zeit(en)?|\w*dauer|alter|laufleistung|temps|duree|tiempos?|duracion|edad|vida|tempo|durata|"
    r"duracao|idade|\w*tijd|\w*duur|\w*tid|livslangd|czas|cas|aika|время|наработка"
)
FAILURE = (
    r"fail\w*|broken?|breaks?|breakdown|dead|died|deaths?|defect\w*|fault\w*|events?|cracked|fractured?|ruptured?|"
    r"\w*ausf(a|ae)ll\w*|ausgefallen|defekt\w*|kaputt|gebrochen|bruch|pannes?|defaill\w+|echec|casse\w*|"
    r"fall[ao]\w*|averia\w*|rot[oa]|guast[oi]|falh\w+|avaria\w*|storing|kapot|gefaald|uitval|uitgevallen|"
    r"corrective|correc?tiv[ao]|unplanned|unscheduled|nok|hors service|out of (service|order)|"
    r"fel|trasig|haveri|fejl\w*|feil\w*|awari\w+|uszkodz\w+|poruch\w+|vika\w*|отказ\w*"
)
SURVIVAL = (
    r"susp\w*|censored|censure\w*|censurad\w+|censurat\w+|censurer\w+|\w*zensiert\w*|gecensureerd|cenzur\w+|"
    r"surviv(ed|ors?|ing|ant\w*)|running|run ?outs?|alive|working|operating|operational|functioning|"
    r"in (service|use|operation|betrieb|bedrijf|servizio|funzione|uso|ordnung)|active|ok|okay|good|passed|pass|healthy|"
    r"intact\w*|intakt\w*|unfailed|withdrawn|ongoing|end of (test|study)|preventiv[eao]|preventative|planned|scheduled|"
    r"lauft|laeuft|laufend|uberleb\w+|ueberleb\w+|durchlaufer|funktion\w+|en (service|marche|fonctionnement|servicio)|"
    r"fonctionn\w+|funciona\w+|operativ\w+|superviv\w+|sobreviv\w+|em (servico|operacao)|funzionante|sospes\w+|"
    r"pm(?! \d\d)|rc|test (stopped|ended)|time expired|still (installed|fitted|on test)|"
    r"sopravviss\w+|werkend|werkt|i drift|sprawn\w+|dziala\w*|исправ\w+|работает"
)
WITHDRAWN = r"susp\w*|censor\w+|censur\w+|\w*zensiert\w*|survivors?|run ?outs?|unfailed|non|not|no|withdrawn|intakt\w*"
NEGATION = (
    r"no|not|non|never|without|zero|nicht|keine?|ohne|ne|pas|sans|aucune?|sin|senza|nessun\w*|nao|sem|geen|niet|bez|nie"
)
YES = r"yes|y|true|t|ja|j|wahr|oui|vrai|si|verdadero|vero|sim|verdadeiro|waar|tak|ano|да"
NO = r"no|n|false|nein|falsch|non|faux|falso|nao|nee|onwaar|nej|nei|nie|ne|нет"
NOTHING = (
    r"|none|na|n a|nan|null|nil|blank|not applicable|keine?r?|entfallt|aucune?|neant|ningun[oa]|nessun[oa]|"
    r"nenhuma?|geen|n v t"
)
FILLER = r"(?:(?:is|has|did|does|was|still|yet|right|noch|unit|de|en|found|observed) )*"
NO_FAILURE = (
    rf"{FILLER}(?:(?:{SURVIVAL}|replaced|removed) )?(?:{NEGATION}|\w+n t|before) "
    rf"{FILLER}(?:{FAILURE})(?: \w+ed| found| yet)?|"
    rf"(?:{FAILURE}) ?(?:free|frei)|(?:fehler|storungs)frei"
)
LEFT_CENSORED = r"left( censored)?|lc"
INTERVAL_CENSORED = r"interval( censored)?"
RIGHT_CENSORED = r"right"
EXACT = r"uncensored|unzensiert|exact|complete"
TOTAL = (
    rf"(grand |sub ?)?totals?( ({UNIT}|time|units|failures|count|general))?|"
    r"sum|(zwischen|gesamt)?summe|gesamt(zeit|\w*ergebnis)?|"
    r"insgesamt|totale|totaal|somme|suma|somma|soma|summa|razem|celkem|итого"
)
STATISTIC = (
    rf"(mean|average|avg|median|min|max|minimum|maximum)( ({UNIT}|time|life))?|std ?dev|stdev|sd|standard deviation|"
    r"count|mttf|mtbf|mittelwert|durchschnitt|standardabweichung|anzahl|moyenne|ecart type|promedio|gemiddelde"
)
THINGS = (
    r"units?|items?|pieces?|pcs|parts|devices|samples|specimens|components|occurrences|observations|cases|rows|"
    r"einheiten|teile|unites|unidades|piezas|pezzi|unita|pecas|stuks"
)
HOW_MANY = (
    r"counts?|qty|qte|qtd|quantit\w+|freq(uency|uence)?|number|no|num|nb|nbre|n|anzahl|menge|stk|st(u|ue)ck(zahl)?|"
    r"how many|haufigkeit|nombre|numero|"
    r"effectif|cantidad|frecuencia|quantidade|aantal|antal|liczba|ilosc|pocet|количество"
)
OF = r"(?:of|de|di|d|der|van|in|with)"
# A whole header that can only mean how many units a row stands for.
COUNT = (
    rf"(?!(number|no|num|nombre|numero)$)((total|unit|item) (?!(number|no|num)$))?"
    rf"({HOW_MANY})( {OF})?( ({THINGS}|state|group))?|"
    rf"({OF} )?(?!(unit|item|piece|rows)$)({THINGS})|group size|repeats|multiplicity"
)
NOT_A_LIFE = r"down ?time|repair|labou?r|cost|warranty|lead|mttr|stillstand\w*|reparatur\w*|ausfalldauer"
REMOVED = r"remov\w+|end|stop\w*|retire\w*|replace\w*|decommission\w*|ausbau\w*|depose|fin"
IDENTIFIER = (
    r"id|ids|serial\w*|serien\w+|serie|sn|s n|nr|\w*nummer|numero|index|idx|row|rank|order(?! type)|unnamed|ref|tag|"
    r"\w+ (no|number|num)$|(object|asset|unit|part|event|equipment|component|machine|test|patient|subject)id"
)
SOLD = r"ship(ped|ment|ping)?|sold|sales?|purchase\w*|deliver\w+|kauf\w*|verkauf\w*|vente|venta"
NEW = (
    rf"{SOLD}|install\w*|instal\w+|commission\w*|in service|deployed|fitted|built|laid|ac?qui[sr]\w+|manufactured?|"
    r"inbetrieb\w*|einbau\w*|eingebaut|mise en service"
)
INSTALLED = rf"{NEW}|start\w*|begin\w*|from|debut|inicio|inizio"
LAST_SEEN = r"last (seen|observed|checked|inspect\w+|contact|known|report\w*)|as of|observed until|stichtag|censor\w*"

STATUS = r"status|state(?! end)(?! time)|f (or )?s|zustand|statut|etat|estado|stato|toestand|stan|stav|статус"

# The first pattern that matches names a header's role.
HEADERS = (
    ("count", rf"^(?:{COUNT})$"),
    ("identifier", r"(entry|failure|event) (no|number|num|id)$"),
    ("time", rf"^(?:{TIME}) (to|until|bis)(?= )"),
    ("entry", r"entry|entered|enter|truncat\w+|trunc|tl|tstart|delayed|\w*eintritt\w*|entree|entrada|ingresso"),
    ("identifier", rf"{IDENTIFIER}|^(no|unit|item|part|asset|sample|specimen|patient|subject|device|obs|case|i)$"),
    (
        "lower",
        r"lower|last (inspect\w+|good|ok)|unter\w*|inferi\w+|"
        rf"^(({UNIT}|time|age) )?(left|from|low|lo|l|von|min)( ({TIME}))?$",
    ),
    ("upper", rf"upper|ober\w*|superi\w+|^(({UNIT}|time|age) )?(right|to|high|hi|r|u|bis|max)( ({TIME}))?$"),
    ("start", r"start\w*|begin\w*|initial|anfang\w*|debut|inicio|inizio|at install\w*"),
    (
        "mode",
        rf"modes?|causes?|mechanism|(failure|fault) (type|code)|(type|tipo|kind) ({OF} )?({FAILURE})|"
        r"\w*ursache|(ausfall|fehler)art|causa|modo|oorzaak",
    ),
    ("status", STATUS),
    ("time", rf"(?!(d|s)$)({TIME})"),
    ("end", r"end|stop|tstop|exit|ende|fin|fine"),
    (
        "status",
        rf"{FAILURE}|{SURVIVAL}|cens\w*|zens\w+|uncensored|observed|outcome|result\w*|action|reason|condition|delta|"
        r"indicator|flag|\w*ereignis|ergebnis|grund|evenement|evento|motif|motivo|esito|^(c|d|e|s)$",
    ),
    (
        "group",
        r"group\w*|grupp\w+|grupo|groep|batch|lot|lote|lotto|charge|subset|site|plant|supplier|vendor|manufacturer|"
        r"hersteller|model\w*|type|typ|treatment|arm|variant|design|fleet|category|class|population|location",
    ),
)
GROUP_NUMBER = r"subset id|(group|batch|lot|model|vendor|supplier|plant|site|design|type) (id|no|nr|number)"
RATE = r"hz|rpm"
ENGLISH_TIME = r"t|\w*times?|ttf|age|life|duration|h|hrs?|hours?|days?|weeks?|months?|years?|seconds?|\w*cycles?|miles"
LIFE = r"life\w*|lives|ttf|ctf|survival|to fail\w*|lebensdauer"
CALENDAR = r"year|month|week|day"
MONTHS = [
    "jan|ene|gen",
    "feb|fev",
    "mar|mrt|mrz|maa",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|dic",
]
MONTH_ENDING = (  # what follows those beginnings in a month's full name
    r"|r?uary?|[vr]ier|r?ero|naio|braio|r?uari|(er)?eiro|ch|z|s|zo|co|rt|il|ile|o|gio|e|i|y|let|io|gno|lio|ho|ust|t|"
    r"sto|ustus|t?i?emb(er|re|ro)|t|ob(er|re)|u?br[eo]"
)
PERIOD = r"period|quarter|q|wk|w|kw|m|mis|mo|monat|mois|mes"
DATED = r"\w*date|\w*datum|fecha|data|installed|commissioned|removed|failed on|raised|opened|reported|created|closed"
NOT_AN_END = r"warranty|next|due|expir\w+|planned"
MAY_COUNT = rf"{HOW_MANY}|amount|size|weights?|wt"
ONE_EVENT = r"failure|event|fault|ausfall|panne|fallo"
COUNT_OF_EVENTS = rf"({HOW_MANY})( {OF})? events?|events? ({HOW_MANY})"

# Status columns.
STATUS_LETTERS = {"f": True, "s": False, "c": False, "cm": True}
PLAIN_STATUS = r"status|state|observed|delta|e|zustand|statut|etat|estado|stato|ereignis|evenement|evento|статус"
CENSOR = r"cens|censor|censoring|censura|censure|zensur|zensierung"
YES_OR_NO = r"y n|yes no|ja nein|oui non"
TURNS_THE_SENSE = rf"{NEGATION}|\w+n t|before|free|stopped|ceased|lost"
NO_FAILURE_PERHAPS = (
    r"removed|replaced|retired|scrapped|sold|lost|overhaul\w*|upgrade\w*|test|still|end|eot|cens|unknown|"
    r"n a|k a|nff|nfr|dnf|ras|no aplica"
)
STANDS_FOR = r"=>|->|[=:]|(?i:\b(?:implies|means|denotes|indicates|for|if)\b)"

# Tables of counts.
LEAVING = r"susp\w*|censor\w*|censur\w+|\w*zensiert\w*|withdrawn|remov\w+|run ?outs?"
AT_RISK = r"risk( set)?|on test|remaining|entering|start\w*|begin\w*|left|bestand"
INSPECTED = r"inspected|tested|examined|checked|sampled|trials|sample size|exposed|total|gepr(u|ue)ft\w*|stichprobe\w*"
AROUND_A_TOTAL = rf"{HOW_MANY}|{THINGS}|{OF}|total|at|still|the|interval|period"
PASSED = r"pass(ed|es)?|ok|good|sound|bestanden|gut"
CUMULATIVE = r"cum|cumul\w*|kumul\w*|accumulated|so far|to date"
INSPECTION = r"inspect\w+|read ?outs?|pr(u|ue)fung\w*"
SHIPPED = (
    r"ship\w*|sold|sales|produced|production|built|delivered|in service|volume|ausgeliefert|verkauft|"
    r"exp(e|ee)di\w+|vend\w+"
)

# Repair logs.
SYSTEM = (
    r"systems?|sys|machines?|engines?|vehicles?|trucks?|cars?|bus|aircraft|plane|ship|locomotive|assets?|equipment|"
    r"units?|id|serial\w*|sn|s n|tag|pumps?|compressor|turbine|generator|computer|loader|patient|subject|"
    r"device|drive|elevator|maschine|anlage|fahrzeug|maquina|equipo|equipamento|equipement|bomba"
)
REPAIR = r"repair\w*|replace\w*|action|recurrence|reparatur\w*|repar\w+|ripar\w+"
END_OF_OBSERVATION = r"end( of (observation|obs|test|study|data|record|history))?|ende|fin|eot"
START_OF_OBSERVATION = r"start( of \w+)?|begin|install\w*|commission\w*|in service"
PLANNED_WORK = r"pm(?! \d\d)|(preventiv[eao]|preventative|planned|scheduled|routine)( \w+)?|service|inspection|wartung"
MAYBE_PLANNED = rf"{PLANNED_WORK}|maintenance|predic?tiv[eao]|pdm|calibration|lubrication|cleaning|overhaul|rejected"
KIND_OF_WORK = r"\w*type|class|status|category|reason|tipo|\w*art"
CLAIM = r"claims?|returns?|returned|rma|complaints?|reklamation\w*"
GAP = r"tbf|tbr|between|gaps?|inter ?arrival\w*|inter ?failure|since (the )?(last|previous)|zwischen"

PRESENT_AGE = r"age|alter|edad|idade|current|mileage|odometer|meter|in service|to date|operating|running"
RUNNING_TIME = r"running|run ?time|operating|operation|up ?time"  # of one unit, or of many together
EXPOSURE = rf"exposure|(unit|device|drive|disk|component|vehicle|machine|fleet|person|patient|total) ({UNIT})"

# Columns that are not ages.
STRESS = (
    r"temp\w*(?<!temps)(?<!tempo)|deg\w*|celsius|kelvin|volt\w*|kv|stress|strain|load|pressure|humidity|rh|"
    r"current|amps?|speed|dose|mpa|ksi|psi|spannung|last|druck"
)
FACTOR = (
    r"sex|gender|method|material|process|coating|colou?r|position|side|shift|source|machine|line|brand|version|"
    r"region|customer|environment"
)
REMARK = (
    r"notes?|remarks?|comments?|description|operator|technician|inspector|cost\w*|price|down ?time|labou?r|"
    r"bemerkung\w*|kommentar|kosten|remarques?|observaciones"
)
SHARE_SURVIVING = r"surv\w*|reliability|km|kaplan meier|[rs] t"
SHARE_FAILED = r"unreliability|cdf|f t|(fraction|share|percent\w*|proportion|probability) (of )?fail\w*"
WEAR = r"wear|degrad\w+|crack|drift|thickness|depth|loss|change|resistance|output|capacity|verschleiss"

# Rows that are not data.
SUBTOTAL = r"sub ?total|zwischensumme"
TOTAL_SUFFIX = r".+ (total|ergebnis)"
LOOSE_STATISTIC = r"media|total .*"
FOOTNOTE = r"notes?|source|exported|generated|printed|end of|rows|hinweis|quelle"
MISSING = r"|na|n a|nan|null"

# These are matched against cells as they stand.
MAY_BE_A_TOTAL = r"(.+ |sub-?)?total|(zwischen)?summe|gesamt"
NO_VALUE = r"^(|[-–—*.]|na|n/a|nan|null|none)$"
FAR_FUTURE = r"\b(2099|2100|2999|9999)\b"  # how databases write "no end date"
SPREADSHEET_ERROR = (
    r"^(#(N/A|NV|REF!|BEZUG!|DIV/0!|VALUE!|WERT!|VALEUR!|NAME\?|NUM!|ZAHL!|NULL!|SPILL!|CALC!|ERROR!)|Err:\d+)$"
)
