"""The words of headings and cells, in English, German, French, Spanish, Italian, Dutch and Russian.

Case, accents, spaces and punctuation do not count. `*` stands for any further letters of the same word.
"""

WORDS = {
    # What a job is called, from the surest word down.
    "id": "id job jobid jobname task taskid name no nr number ref reference order orderid",
    "title": "job* task* title ticket workorder visit name names auftrag auftragsname aufgabe einsatz "
    "bezeichnung nom tâche intervention mission intitulé nombre tarea trabajo título nome lavoro intervento "
    "commessa naam taak klus opdracht название наименование имя задача задание заявка заказ object",
    "customer": "customer* client* patient* company kunde kunden* firma paciente empresa paziente azienda "
    "klant* bedrijf клиент* заказчик* пациент*",
    "number": "id no nr nº num number code ref reference serial invoice sku pos index row *nr *nummer "
    "kennung rechnung numéro référence facture número código factura codice fattura factuur номер код ид "
    "step schritt étape paso stap шаг",
    # Where it is.
    "location": "location locationid site siteid node nodeid place stop stopid",
    "site": "site location standort einsatzort objekt baustelle lieu chantier emplacement sitio lugar "
    "ubicación luogo sito cantiere locatie объект место точка",
    "address": "address* street city town village addr adresse anschrift straße ort stadt rue ville commune "
    "dirección calle ciudad indirizzo via città comune adres straat plaats stad адрес улица город",
    "lat": "lat latitude latdeg",
    "lon": "lon lng long longitude londeg",
    "latitude": "lat latitud* breite breitengrad* geobreite breedte breedtegraad широта шир",
    "longitude": "lon lng long longitud* länge laenge längengrad* laengengrad* geolänge lengte lengtegraad "
    "долгота долг",
    "x": "x easting",
    "y": "y northing",
    "east": "x e east easting* xcoord* coordx utmx rechtswert ostwert ost est este oost восток abscisse",
    "north": "y n north northing* ycoord* coordy utmy hochwert nordwert nord norte noord север ordonnée",
    "point": "gps coord* koord* position wkt geom geometry geo geolocation latlon* latlng lonlat lnglat "
    "posición posizione positie координат*",
    "depot": "depot yard base hq office warehouse home start hof *hof lager basis zentrale dépôt entrepôt "
    "depósito almacén sede magazzino werf kantoor депо база склад офис",
    # Who does it, and for how long.
    "crew": "crew team technician tech engineer worker employee staff carer nurse driver vehicle van machine "
    "resource assignee assignedto trupp kolonne monteur techniker mitarbeiter fahrer fahrzeug équipe "
    "technicien intervenant véhicule equipo cuadrilla técnico operario vehículo squadra operatore veicolo "
    "ploeg medewerker voertuig бригада исполнитель мастер сотрудник машина",
    "crews": "crews teams technicians staff vehicles machines personal kolonnen trupps monteure mitarbeiter "
    "équipes equipos cuadrillas squadre ploegen medewerkers бригады сотрудники",
    "skill": "skill trade operation activity craft gewerk tätigkeit arbeitsgang vorgang leistung métier "
    "compétence activité oficio operación actividad mestiere operazione attività vak activiteit bewerking "
    "операция навык видработ специальность",
    # A job's name, unless the same few come at each customer.
    "task": "task service aufgabe tâche prestation tarea trabajo servicio lavoro servizio taak задача работа "
    "услуга",
    "skills": "skills trades abilities qualification* can fähigkeiten gewerke qualifikation* kann "
    "compétences métiers habilidades oficios competencias competenze abilità vaardigheden навыки умения",
    "duration": "duration* time times *dauer *zeit aufwand durée temps duración tiempo durata tempo *duur "
    "*tijd длительность продолжительность время",
    "unit": "unit units uom einheit zeiteinheit unité unidad unità eenheid ед единица",
    "service": "service",  # alone, a duration or a trade
    # At the end of a heading, these make it a trade, whatever comes before: "Floor laying", "Code check".
    "work": "cleaning laying fitting painting sanding heating testing tagging coding reading marking "
    "weighing sealing check checks test survey inspection repair install installation care pump support "
    "meter plates crew team",
    "travel": "travel travelling drive driving traveltime fahrzeit fahrt anfahrt* wegzeit trajet déplacement "
    "viaje desplazamiento trayecto viaggio tragitto reistijd rijtijd дорога пути проезд",
    # Numbers that are no durations.
    "phone": "phone telephone tel mobile cell fax telefon telefonnummer handy mobil rufnummer portable "
    "teléfono móvil cellulare telefoon gsm тел телефон",
    "postcode": "zip zipcode postcode postalcode postal plz postleitzahl cp codepostal cap индекс",
    "priority": "priority prio rank urgency priorität dringlichkeit priorité urgence prioridad priorità "
    "prioriteit приоритет срочность urgenza urgencia urgentie sequence seq reihenfolge volgorde ordre "
    "очередь pri dringend wichtigkeit importance важность",
    "total": "total totals grandtotal subtotal sum overall summe *summe gesamt* insgesamt totaux somme "
    "totales suma totale totali somma totaal* subtotaal som итого итог всего сумма soustotal σ",
    "for": "for of für pour du por del per voor по за",
    "average": "average avg mean durchschnitt mittelwert moyenne promedio gemiddelde среднее",
    "door": "room house apartment apt hausnummer civico дом кв квартира подъезд корпус raum zimmer ext",
    "paper": "order po wo asset contract account bestellung vertrag commande contrat pedido contrato ordine "
    "contratto bestelling договор",
    "money": "rate price cost fee revenue preis kosten betrag prix coût montant precio coste importe prezzo "
    "costo importo prijs bedrag цена стоимость tarif* stundensatz uurtarief тариф",
    "measure": "amount quantity qty count pieces weight volume size width length height area distance floor "
    "level year week month age score rating zone district menge anzahl stück gewicht breite länge höhe "
    "fläche entfernung etage stockwerk jahr woche kw alter bezirk quantité poids année semaine cantidad "
    "peso piso año semana zona quantità piano anno settimana aantal verdieping jaar количество вес этаж год "
    "неделя район altitude elevation units stops tour route budget value wert valeur valor valore waarde "
    "superficie surface oppervlakte площадь высота колво persons people personen personnes personas",
    "qualifier": "cost price height zone floor area level route weight size stock",
    "qualified": "paid ordered quoted net gross each estimate estimated max min due today delivered",
    "note": "note notes comment* description remark* status type category contact email info notiz* "
    "bemerkung* kommentar* beschreibung hinweis* remarque* nota notas observaciones descripción "
    "descrizione opmerking* omschrijving примечани* комментари* описание статус",
    # The rules of a day.
    "date": "date day datum tag jour fecha día data giorno dag дата день",
    "window": "window* timewindow* slot timeslot open opening* appointment when *fenster termin uhrzeit "
    "öffnungszeit* créneau* plage fenêtre horaire* rdv ventana franja horario cita finestra fascia orario "
    "appuntamento *venster tijdvak afspraak окно интервал",
    "from": "from start starts begin earliest opens notbefore after von ab beginn frühest* de début dès "
    "desde inicio da dalle inizio van vanaf с от начало entrada apertura nichtvor pasavant auplustôt "
    "alpiùpresto nonprima noantes nietvoor vroegst* неранее нераньше open arbeitsbeginn schichtbeginn "
    "dienstbeginn",
    "until": "until till to end ends finish closes endby by before bis ende à jusqua fin hasta alle fine "
    "entro tot einde eind до по конец окончание close notafter arbeitsende schichtende dienstende cierre "
    "chiusura nichtnach pasaprès nolaterthan",
    "start_by": "lateststart startby latest spätesterbeginn spätestens auplustard amástardar alpiùtardi "
    "uiterlijk непозже непозднее",
    "due": "due dueby deadline fällig fälligkeit frist échéance vencimiento plazo scadenza срок дедлайн "
    "fechalímite datelimite",
    "penalty": "penalty prize strafe strafkosten pénalité penalización penalità penale boete штраф",
    "shift": "shift* workinghours hours schicht* arbeitszeit* dienst* poste horaire* turno* jornada horario "
    "orario werktijd* смена график",
    "break": "break* lunch pause *pause mittag déjeuner repas descanso almuerzo comida pausa pranzo pauze "
    "перерыв обед",
    "home": "home homebase base depot startlocation startsat wohnort startort standort domicile départ "
    "domicilio casa salida partenza thuis standplaats startlocatie дом база старт",
    "leaving": "salida départ partenza uscita",  # from the yard, or from work
    "destination": "endlocation endsat ziel zielort endort arrivée llegada arrivo eindlocatie финиш",
    "and": "and or und oder et ou y o e en of и или",
    "days": "day days tag tage jour journée día jornada giorno giornata dag день дня",
    "part": "half whole full all halb* ganz* demi* medio media mezza halve hele весь пол*",
    "times_of_day": "after of opening working office business rush peak",  # before "hours"
    "oclock": "h hrs uhr uur u ч oclock",
    "yes": "yes y true t 1 x ja j wahr oui vrai sí verdadero vero waar да истина o",
    "no": "no n false f 0 nein falsch non faux falso nee onwaar нет ложь",
    "nowhere": "none nowhere anywhere open keine offen aucun ninguno nessuno geen нет",
    # Roads.
    "tail": "from fromid fromlocation fromlocationi fromnode source sourceid origin originid startvid u "
    "node1 start startnode von quelle de départ origine desde origen da partenza van откуда из от",
    "head": "to toid tolocation tolocationj tonode target targetid destination destinationid endvid v "
    "node2 end endnode nach ziel à vers arrivée hasta destino arrivo destinazione naar bestemming куда в до",
    "distance": "distance* dist length len *strecke entfernung* distanz länge longueur distancia longitud "
    "distanza lunghezza afstand lengte расстояние длина",
    "cost": "cost weight kosten coût coste costo стоимость",
    "reverse": "reverse back return zurück rück* retour vuelta ritorno terug обратно*",
    "direction": "direction richtung fahrtrichtung sens sentido senso richting направление",
    "oneway": "oneway directed einbahn* sensunique sentidoúnico unidireccional sensounico eenrichting* "
    "односторон*",
    "twoway": "twoway bidirectional bothways both undirected beide* beidseitig doublesens doblesentido "
    "doppiosenso tweerichting* двусторон*",
}

UNITS = {
    "seconds": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos "
    "secondi seconden с сек секунда секунды секунд секундах",
    "minutes": "min mins minute minutes minuten mn minuto minutos minuti minuut мин минута минуты минут "
    "минутах",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore u uur uren ч час часа "
    "часы часов часах hs",
    "days": "days tage jours días giorni dagen дни дней",
    "metres": "meter meters metre metres metros metri метры метров",
    "kilometres": "km kilometer kilometers kilometres kilómetros chilometri км",
    "miles": "mi miles",
    "other": "kg eur usd gbp chf rub euro pcs stk m2 m3 kwh кг руб шт",
}

# Units that are plain even where they open a heading, as in "Hours survey".
PLURAL_UNITS = "hours hrs minutes mins stunden minuten heures horas minutos ore minuti uren часы минуты"
# And those that end a compound word, as in "Montagestunden".
UNIT_ENDINGS = {
    "stunden": "hours",
    "std": "hours",
    "werkuren": "hours",
    "manuren": "hours",
    "minuten": "minutes",
}
# And those that are plain anywhere in it, as in "Repair hours needed".
INNER_UNITS = "hours hrs minutes mins stunden std minuten heures horas minutos minuti uren часов часах минут"
IN = "in en в"
ROUGHLY = "ca circa approx about etwa env environ aprox ongeveer около ок примерно"
NOTHING = "- -- – — n/a n.a. na null none nan skip k.a. entfällt keine néant aucun nvt n.v.t. нет"
# How each month's names begin.
MONTHS = (
    *("jan ene gen янв", "feb fév фев", "mar mär mrt maa мар", "apr avr abr апр", "may mai mag mei мая май"),
    *("jun juin giu июн", "jul juil lug июл", "aug aoû ago авг", "sep set сен", "oct okt ott окт"),
    *("nov ноя", "dec dez dic дек"),
)
